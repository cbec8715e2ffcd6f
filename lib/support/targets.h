// SPDX-License-Identifier: GPL-3.0-or-later
// The instruction sets that are built, whichever Highway's version. The build puts this
// before every kernel's first line.
#pragma once

#define HWY_BROKEN_EMU128 0

#ifdef __aarch64__

// Every aarch64 CPU has NEON, so there is nothing to choose at run time. Choosing would
// make Highway 1.0 demand the crypto unit, and the second line is its way to opt out.
#ifndef HWY_COMPILE_ONLY_STATIC
#define HWY_COMPILE_ONLY_STATIC
#endif
#define TOOLCHAIN_MISS_SYS_AUXV_H
// The kernels keep vectors in arrays, which targets of unknown width do not allow.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

#else

// Named one by one, so that a new Highway cannot bring in a path that was never tested.
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_EMU128 | HWY_SCALAR))

#endif
