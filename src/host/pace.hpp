// The arithmetic of running against a wall clock, apart from any real clock.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>

#include "text/quantity.hpp"

namespace hashigo {

/// Every moment is worked out from the start, never from the scan before, so errors do not add up.
class Pace {
 public:
  using Clock = std::chrono::steady_clock;

  /// Scans that are later than this on the wall clock are not run in a burst: they are left out, or the clock
  /// is held back for them.
  static constexpr std::chrono::milliseconds longest_backlog{100};

  /// PLC time is `origin` at `start`.
  Pace(Clock::time_point start, double speed, Duration origin = {})
      : start_(start), speed_(speed), origin_(origin) {}

  Duration plc_time(Clock::time_point wall) const { return origin_ + scaled(wall - start_, speed_); }
  Clock::time_point wall_time(Duration plc) const { return start_ + scaled(plc - origin_, 1 / speed_); }
  bool has_stalled(Duration next_scan, Clock::time_point wall) const {
    return wall - wall_time(next_scan) > longest_backlog;
  }

 private:
  static Duration scaled(Duration time, long double factor) {
    const long double exact = static_cast<long double>(time.count()) * factor;
    return Duration{std::llround(std::min<long double>(exact, end_of_time.count()))};
  }

  Clock::time_point start_;
  long double speed_;
  Duration origin_;
};

}  // namespace hashigo
