// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace gr::noma {

//! While it lives, this thread's tiny floats become zeros. Some x86 cores take a hundred
//! cycles over each.
class subnormals_as_zero
{
public:
#ifdef __SSE__
    subnormals_as_zero() { _mm_setcsr(d_before | _MM_FLUSH_ZERO_ON); }
    ~subnormals_as_zero() { _mm_setcsr(d_before); }

private:
    unsigned d_before = _mm_getcsr();
#endif
};

} // namespace gr::noma
