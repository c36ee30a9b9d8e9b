// A test under way: it moves the plant's clock, and keeps watch for faults and for what must never hold.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>

#include "plant/change_finder.hpp"
#include "plant/fast_forward.hpp"
#include "scenario/condition.hpp"
#include "scenario/scenario.hpp"

namespace hashigo {

/// How long to run.
struct Length {
  Duration time{};
  /// It is so many scans, so it starts with the next.
  bool is_in_scans = false;
};

/// A test fails by FileError, or by a Problem that is the fault of the line in hand.
class TestRun {
 public:
  TestRun(Plant& plant, const Pacing& pacing)
      : plant_(plant), pacing_(pacing), fast_forward_(std::in_place, plant, pacing) {}

  /// Remembers the faults that the step brings, until they are expected.
  void carry_out(const ScenarioLine& line, const std::function<void()>& step);
  void expect_fault(const ScenarioLine& line, Plant::Within only);
  void refuse_unexpected_fault() const;

  /// False if it has run that long; true if the goal, which may be null, or a fault came first. The goal may
  /// look only at what ports have sent.
  bool run(const ScenarioLine& line, Length length, const std::function<bool()>& goal = nullptr);
  bool run_until(const ScenarioLine& line, Length length, const Conditions& goal);
  /// Runs that long, and fails unless the conditions hold now and after every scan.
  void hold(const ScenarioLine& line, Length length, const Conditions& conditions);
  void expect(const ScenarioLine& line, const Conditions& conditions) const;
  void stall(const ScenarioLine& line, Length length);
  /// The bytes wait until the bus is free.
  void send(std::size_t bus, const Bytes& bytes);

  void forbid(const ScenarioLine& line, Conditions conditions);
  /// After a change of program, which gives names new places. `read` reads a `never` line anew.
  void find_values_again(const std::function<Conditions(const ScenarioLine&)>& read);

  /// It adds the PLC time.
  [[noreturn]] void fail(const ScenarioLine& line, std::string_view message) const;

 private:
  struct Never {
    const ScenarioLine* line;
    Conditions conditions;
  };

  Duration end_of(const ScenarioLine& line, Length length) const;
  void watch(const Conditions& conditions);
  /// The same as `run`, and it calls `check` after each scan.
  template <class Check>
  bool run_checking(const ScenarioLine& line, Length length, const std::function<bool()>& goal, Check check);
  void check_nevers();
  bool has_fault(std::size_t station) const;
  std::string called(std::size_t station) const;

  Plant& plant_;
  const Pacing& pacing_;
  /// A change of program makes it anew.
  std::optional<FastForward> fast_forward_;
  /// The clock waits at the scan that met a goal, since the goal may be gone by the next. The next run
  /// is still timed from that scan's end.
  bool stopped_at_scan_ = false;
  std::vector<Never> nevers_;
  /// Its keys are positions in `nevers_`.
  ChangeFinder never_values_;
  /// By bus, when each `send` that is still under way will end.
  std::map<std::size_t, std::deque<Duration>> sending_;
  /// By station, the line at which it faulted.
  std::map<std::size_t, Location> unexpected_faults_;
};

}  // namespace hashigo
