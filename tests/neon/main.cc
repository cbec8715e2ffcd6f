// SPDX-License-Identifier: GPL-3.0-or-later
// kernels-check write FILE: saves what the kernels give on this machine.
// kernels-check TARGET FILE: requires that instruction set, and the same results.
#include "record.h"

#include <gnuradio/noma/simd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#ifdef __aarch64__
#include <dlfcn.h>
#include <sys/auxv.h>

// Every CPU of qemu's has the crypto unit. This denies it, as a Raspberry Pi 4 does.
extern "C" unsigned long getauxval(unsigned long type) noexcept
{
    const auto real = reinterpret_cast<decltype(&getauxval)>(dlsym(RTLD_NEXT, __func__));
    constexpr unsigned long crypto = HWCAP_AES | HWCAP_PMULL | HWCAP_SHA1 | HWCAP_SHA2;
    return type == AT_HWCAP ? real(type) & ~crypto : real(type);
}
#endif

namespace {

// The largest difference, over the root-mean-square size. NaN if any value is.
double distance(const std::vector<float>& found, const std::vector<float>& expected)
{
    double largest = 0;
    double energy = 0;
    for (size_t i = 0; i < found.size(); ++i) {
        const double gap = std::abs(static_cast<double>(found[i]) - expected[i]);
        if (std::isnan(gap))
            return gap;
        largest = std::max(largest, gap);
        energy += static_cast<double>(expected[i]) * expected[i];
    }
    // An output of only zeros would show nothing, and gives NaN too.
    return largest / std::sqrt(energy / static_cast<double>(found.size()));
}

int write(const char* path)
{
    std::ofstream file(path, std::ios::binary);
    for (const record& entry : run_kernels())
        file.write(reinterpret_cast<const char*>(entry.values.data()),
                   static_cast<std::streamsize>(entry.values.size() * sizeof(float)));
    return file.flush() ? 0 : 1;
}

int compare(const std::string& target, const char* path)
{
    const std::vector<std::string> targets = gr::noma::simd_targets();
    if (targets.front() != target || gr::noma::simd_target() != target) {
        std::cout << "The kernels ran on " << gr::noma::simd_target() << '\n';
        return 1;
    }
    std::ifstream file(path, std::ios::binary);
    int passed = 0;
    int failed = 0;
    for (const record& entry : run_kernels()) {
        std::vector<float> expected(entry.values.size());
        file.read(reinterpret_cast<char*>(expected.data()),
                  static_cast<std::streamsize>(expected.size() * sizeof(float)));
        const double gap = distance(entry.values, expected);
        const bool is_alike = file && gap <= entry.tolerance;
        ++(is_alike ? passed : failed);
        std::cout << (is_alike ? "ok    " : "FAILS ") << entry.name << ": off by " << gap
                  << ", allowed " << entry.tolerance << '\n';
    }
    std::cout << target << ": " << passed << " passed, " << failed << " failed\n";
    return failed == 0 && file.peek() == EOF ? 0 : 1;
}

} // namespace

int main(int count, char** arguments)
{
    if (count != 3)
        return 2;
    const std::string job = arguments[1];
    return job == "write" ? write(arguments[2]) : compare(job, arguments[2]);
}
