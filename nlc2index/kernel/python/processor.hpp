// Asks the processor whether it can run the AVX2 module.
//
// __builtin_cpu_supports would be shorter, but it needs a run-time library that clang-cl does not link.
#pragma once

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace nlc2 {

#ifdef __x86_64__

// Says whether the operating system saves the SSE and AVX registers. The processor must have OSXSAVE.
inline bool system_saves_wide_registers() {
    constexpr unsigned sse_and_avx = 0b110;
    unsigned low = 0, high = 0;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (low & sse_and_avx) == sse_and_avx;
}

inline bool processor_runs_avx2() {
    constexpr unsigned basic = bit_POPCNT | bit_OSXSAVE | bit_AVX, extended = bit_BMI | bit_AVX2 | bit_BMI2;
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || (ecx & basic) != basic) return false;
    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) || (ebx & extended) != extended) return false;
    return system_saves_wide_registers();
}

#else

inline bool processor_runs_avx2() { return false; }

#endif

}  // namespace nlc2
