// NLC2_ASSERT(condition) states a fact that the code relies on.
//
// It is checked where NLC2INDEX_ASSERTIONS is defined, as it is in the sanitised build. Elsewhere the
// condition is compiled but never evaluated, so it costs nothing and must have no effect of its own.
// Bad input is never a matter for an assertion: it raises BadRecord.
#pragma once

#ifdef NLC2INDEX_ASSERTIONS

#include <cstdio>
#include <cstdlib>

namespace nlc2 {

[[noreturn]] inline void fail_assertion(const char* condition, const char* file, int line) {
    std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
    std::abort();
}

}  // namespace nlc2

#define NLC2_ASSERT(...) ((__VA_ARGS__) ? void() : ::nlc2::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))

#else

#define NLC2_ASSERT(...) static_cast<void>(false && (__VA_ARGS__))

#endif
