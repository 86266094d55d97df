// Stops a long computation, after a timeout or on request from outside.
//
// The computation ends by an exception, so half an answer is never returned. Code that keeps scratch space
// must therefore not rely on running to its end.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>

namespace nlc2 {

struct TimedOut {};
struct Interrupted {};

class Watch {
public:
    double timeout = 0;  // in seconds per graph, or 0 for no limit
    // If this is set, it is asked about twenty times per second whether to stop.
    std::function<bool()> interrupted;

    void start_graph() {
        if (timeout > 0) started_ = Clock::now();
    }

    // Reports work done, in rough nanoseconds. The clock is read only once in a while.
    void spend(std::size_t work) {
        spent_ += work;
        if (spent_ >= work_between_checks) check_clock();
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::size_t work_between_checks = 1 << 18;
    static constexpr std::chrono::milliseconds time_between_questions{50};

    void check_clock() {
        spent_ = 0;
        const Clock::time_point now = Clock::now();
        if (interrupted && now - asked_ >= time_between_questions) {
            asked_ = now;
            if (interrupted()) throw Interrupted{};
        }
        if (timeout > 0 && std::chrono::duration<double>(now - started_).count() > timeout) throw TimedOut{};
    }

    std::size_t spent_ = 0;
    Clock::time_point started_{};
    Clock::time_point asked_{};
};

}  // namespace nlc2
