// A running high-speed counter. It takes pulses in bulk, and asks to be woken on the one that matters.
#pragma once

#include <optional>
#include <vector>

#include "engine/interrupts.hpp"
#include "engine/program_change.hpp"

namespace hashigo {

class FastCounter {
 public:
  /// It starts from what its device holds.
  FastCounter(const Cpu& cpu, int number);

  int number() const { return number_; }
  StatementIndex first_statement() const { return watches_.front().statement; }
  InputSet inputs(const Cpu& cpu) const;

  /// For the statement that is running.
  void add(Cpu& cpu, const Comparison& comparison);
  void remove(const Cpu& cpu);
  void hand_over(const Successors& successors) { renumber(watches_, successors); }
  bool is_compared() const { return !watches_.empty(); }
  /// Throws Problem, at the statement that is one too many. `limited` counts, across counters, those that
  /// have a limit in common.
  void check_limits(Cpu& cpu, int& limited) const;

  void count(Cpu& cpu, const InputLines& lines, Interrupts& interrupts);
  Duration next_event(const Cpu& cpu, const InputLines& lines) const;

  /// The device holds the count only as of the last of these.
  void show(Cpu& cpu);
  void adopt(const Cpu& cpu);
  /// Notes the count for whoever looks from outside, until the device next gets it.
  void peek() { peeked_ = value_; }
  std::optional<std::int32_t> peeked() const { return peeked_; }
  bool has_unshown() const { return value_ != shown_; }
  /// A counter that its coil runs goes on from an ordinary write to the device.
  void take_write(const Cpu& cpu);
  /// Any other undoes that, with a warning.
  void defend(Cpu& cpu) const;
  Offset device(const Cpu& cpu) const { return spec(cpu).value; }

  bool operator==(const FastCounter&) const = default;

 private:
  struct Watch {
    StatementIndex statement = 0;
    Comparison comparison;
    int row = 0;

    bool operator==(const Watch&) const = default;
  };

  const CounterSpec& spec(const Cpu& cpu) const {
    return cpu.model.counters[static_cast<std::size_t>(number_)];
  }
  bool is_started() const;
  int reset_input(const Cpu& cpu) const;
  Edges pulses(Cpu& cpu, const InputLines& lines) const;
  void warn_if_too_fast(Cpu& cpu, const InputLines& lines) const;
  void react(Cpu& cpu, Watch& watch, std::int32_t reached, bool is_up, Interrupts& interrupts);
  /// How many counts that way are safe to take at once.
  std::int64_t distance(const Cpu& cpu, bool up) const;

  int number_;
  const CounterWiring* wiring_;
  std::int32_t value_;
  std::int32_t shown_;
  std::optional<std::int32_t> peeked_;
  std::vector<Watch> watches_;
};

}  // namespace hashigo
