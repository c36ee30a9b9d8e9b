// The real-time clock: an offset from PLC time, shown in special registers that a program can also set.
#pragma once

#include <array>
#include <chrono>
#include <string_view>

#include "instructions/cpu.hpp"
#include "instructions/hardware.hpp"

namespace hashigo {

/// Local time, with no zone.
using DateTime = std::chrono::local_time<Duration>;

/// "2025-03-01 12:00:00", with a T or a space, or the date alone. Throws Problem.
DateTime parse_date_time(std::string_view text);
/// To the second, as that reads it.
std::string format_date_time(DateTime time);

class Calendar {
 public:
  /// `time` is what it shows at the PLC time `now`.
  void set(DateTime time, Duration now);
  /// False if there is no such date.
  bool set(Cpu& cpu, ClockFields fields);
  /// The same for the world outside, which it shows until it is set.
  void set_true_time(DateTime time, Duration now);
  DateTime time_at(Duration now) const { return origin_ + now; }
  void note_power_on(Duration now) { powered_on_ = now; }
  ClockReading reading_at(Duration now) const { return {time_at(now).time_since_epoch(), now - powered_on_}; }
  /// When it next shows another second.
  Duration next_second(Duration now) const {
    return std::chrono::floor<std::chrono::seconds>(time_at(now)) + std::chrono::seconds{1} - origin_;
  }
  /// How far it has been set ahead of the world outside.
  Duration offset() const { return origin_ - true_origin_; }
  int weekday_shift() const { return weekday_shift_; }
  void restore(Duration offset, int weekday_shift);
  /// At the start of a scan: obeys the relays that set it, then shows the time.
  void update(Cpu& cpu);

  bool operator==(const Calendar&) const = default;

 private:
  void take_registers(Cpu& cpu);
  void show(Cpu& cpu);

  /// What it showed, or would have, at PLC time 0.
  DateTime origin_ = std::chrono::local_days{std::chrono::year{2024} / 1 / 1};
  DateTime true_origin_ = origin_;
  Duration powered_on_{};
  /// The weekday is set apart from the date, as in a clock chip.
  int weekday_shift_ = 0;
  bool set_was_on_ = false;
  bool round_was_on_ = false;
  bool was_stopped_ = false;
  /// They hold until that PLC time.
  ClockFields shown_{};
  Duration shown_until_{};
};

}  // namespace hashigo
