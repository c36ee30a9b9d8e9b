// The inputs that need more than a bit: the fast ones, and any that a wave drives. It filters them.
#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "engine/wave.hpp"
#include "instructions/cpu.hpp"

namespace hashigo {

/// A set of fast inputs.
using InputSet = std::bitset<most_fast_inputs>;

/// A level that ended before the input filter had let it through.
struct SwallowedPulse {
  bool level = false;
  Duration length{};
  Duration filter{};

  bool operator==(const SwallowedPulse&) const = default;
};

struct InputLine {
  int number = 0;
  WaveReader raw{};
  /// The edges of the last step. Everything that counts or interrupts takes them from here.
  Edges fresh{};
  /// When the level last changed; and the same before the last step.
  Duration since{};
  Duration earlier_since{};
  /// What the program's filter, and that of the pulse catch, let through.
  bool filtered = false;
  bool caught = false;
  /// Its level was set from outside, which passes no filter.
  bool was_set = false;
  /// When the last level began that an instruction has read past the filter.
  Duration read_since = never;
  /// The first, for a warning.
  std::optional<SwallowedPulse> swallowed{};

  /// Whether it was on for the pulses of the last step, at whose end it may have changed.
  bool was_on() const { return raw.level() != fresh.any(); }

  bool operator==(const InputLine&) const = default;
};

class InputLines {
 public:
  InputLines() = default;
  explicit InputLines(const Model& model);

  const InputLine& fast(int number) const { return lines_[static_cast<std::size_t>(number)]; }
  const InputLine* find(int number) const;
  const std::vector<InputLine>& all() const { return lines_; }

  /// The next edge; or `now`, while a filter is still letting one through.
  Duration next_change(Duration now) const;

  /// Each of these is a step: it leaves `fresh` edges, and says whether there may be anything to do.
  bool advance(Duration now);
  void drive(const Cpu& cpu, int number, const Wave& wave);
  /// Notices terminals that a scenario or an HMI has set.
  bool take_set_terminals(const Cpu& cpu);

  /// While no program runs, a swallowed pulse is no loss, and the filter may not have its setting yet.
  void set_running(bool is_running) { is_running_ = is_running; }
  void forget_swallowed();
  /// The level of that input, if it has lasted for `filter`. For an instruction with a filter of its own.
  std::optional<bool> read_early(int number, Duration now, Duration filter);

  /// In this step, that input passes no filter.
  void let_through(int number);
  /// Ends a step: brings the terminals' bits up to date. Those in `unfiltered` have no delay.
  void filter(Cpu& cpu, InputSet unfiltered, bool interrupts_allowed);

  bool operator==(const InputLines&) const = default;

 private:
  void note_swallowed(InputLine& line, Duration began, SwallowedPulse pulse) const;

  /// The fast ones first, by number.
  std::vector<InputLine> lines_;
  /// None will change until it is driven again.
  bool is_resting_ = true;
  bool is_running_ = false;
};

}  // namespace hashigo
