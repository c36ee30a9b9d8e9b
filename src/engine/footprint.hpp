// All of a PLC that its program can see, and when time will next change any of that. If a scan leaves it as
// it was, then so would each scan until then.
//
// What follows from the time alone, and that nobody reads, is no part of it: clock relays, the calendar, and
// how far a timer has come. Any later scan brings those up to date.
#pragma once

#include "engine/plc.hpp"

namespace hashigo {

/// The first scan at or after either may differ.
struct Horizon {
  /// For what only the program notices.
  Duration scans = never;
  /// For what can show values that are out of date, so that a scan must come just before it.
  Duration events = never;

  Duration first() const { return std::min(scans, events); }
};

class Footprint {
 public:
  /// `watched` is what someone else looks at after each scan.
  Footprint(const Program& program, std::vector<Extent> watched);

  std::size_t size() const { return bytes_.size(); }
  /// Whether it lies in what follows from the time alone, so that to watch it needs another footprint.
  bool leaves_out(Extent extent) const;
  Horizon horizon(const Plc& plc) const;
  void take(const Plc& plc);
  /// Since it was taken.
  bool is_unchanged(const Plc& plc) const;

 private:
  struct Timer {
    const TimerSpec* spec = nullptr;
    /// Each tick counts; or else only those that reach a preset.
    bool is_read = false;
    std::vector<int> presets{};
  };

  /// What stays the same while a timer just runs on.
  struct Course {
    Duration origin{};
    int value = 0;
    int limit = 0;
    bool is_running = false;

    bool operator==(const Course&) const = default;
  };

  class Finder;

  static Course course_of(const Timer& timer, const Memory& memory);
  static Duration next_change(const Timer& timer, const Memory& memory);

  /// Both are in order.
  std::vector<Extent> extents_;
  std::vector<Extent> left_out_;
  std::vector<Timer> timers_;
  /// Half the period of each clock relay that is read.
  std::vector<Duration> clocks_;
  bool reads_calendar_ = false;
  /// Whether the elapsed time of some timer block is not read, and whether that of some is.
  bool has_unread_blocks_ = false;
  bool has_read_blocks_ = false;
  bool reaches_board_ = false;

  std::vector<std::uint8_t> bytes_;
  std::vector<Course> courses_;
  BoardState board_;
};

}  // namespace hashigo
