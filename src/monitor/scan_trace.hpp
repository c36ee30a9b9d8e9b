// The course of a PLC's last scan: which statements ran, in what order, for which instance, and where each
// index led. The running PLC pays nothing for it, since it is taken from a copy that runs the scan again.
#pragma once

#include <map>

#include "monitor/bit_span.hpp"
#include "plant/history.hpp"

namespace hashigo::monitor {

/// An operand whose place is known only when it runs: it has an index, a pointer or a length in a register.
struct MovingOperand {
  bool is_written = false;
  BitSpan bits;
};

/// As they would be with that memory.
std::vector<MovingOperand> moving_operands(const Program& program, StatementIndex index,
                                           const Memory& memory);

/// Where there are tasks, it has the last run of each.
class ScanTrace final : public StatementObserver {
 public:
  /// It counts the statements as they run, from 1. 0 is for one that did not.
  using Turn = std::uint64_t;
  /// Where an instance's variables lie.
  using Instance = std::optional<Offset>;

  /// One run of a statement with a moving operand.
  struct Visit : MovingOperand {
    StatementIndex statement = 0;
    Turn turn = 0;
    std::size_t task = 0;
    /// In a shared body.
    Instance instance{};
    bool had_edge = false;
    /// Those of its rung in that run, up to its own.
    std::vector<std::uint8_t> probes{};
  };

  explicit ScanTrace(ProgramPtr program);
  /// For want of a history, from the probes alone: it takes the statements to have run in their order.
  ScanTrace(const Plc& plc, std::span<const std::uint8_t> probes);

  /// Runs that PLC's last scan again. `after` is the PLC as it was at the end of the excerpt.
  static std::shared_ptr<const ScanTrace> replay(const Excerpt& excerpt, std::size_t station,
                                                 const Plc& after);
  /// How far back such an excerpt must go.
  static Duration time_needed(const Program& program);

  /// Takes in the scans of a copy, from `start` to `finish`.
  void start(Plc& plc);
  void finish(Plc& plc);
  void before_statement(StatementIndex index, const Memory& memory) override;

  /// The last turn of a statement: for that instance of its block, if one is given.
  Turn turn_of(StatementIndex index, Instance instance = {}) const;
  Turn last_turn() const { return now_.turn; }
  /// For which instances a statement of a shared body ran.
  std::vector<Offset> instances_that_ran(StatementIndex index) const;
  /// Its edge memory, just before its last turn.
  bool had_edge(StatementIndex index) const { return had_edge_[index]; }
  /// As Plc::power_probes.
  const std::vector<std::uint8_t>& probes() const { return probes_; }
  /// In the order of their turns.
  const std::vector<Visit>& visits() const { return visits_; }

 private:
  struct Stamp {
    Turn turn = 0;
    /// Counted from 1; 0 is for what runs in no task.
    std::size_t task = 0;
  };

  Turn if_current(Stamp stamp) const { return stamp.turn >= task_starts_[stamp.task] ? stamp.turn : 0; }
  /// The probes of a statement are there once the next is about to run.
  void close_visits(const Memory& memory);

  ProgramPtr program_;
  Offset probes_offset_ = 0;
  Stamp now_;
  /// The turn at which `probes_` were last brought up to date.
  Turn finished_ = 0;
  /// The turn at which each task last began.
  std::vector<Turn> task_starts_;
  std::vector<Stamp> stamps_;
  /// By the first statement of a shared body, and then by instance.
  std::map<StatementIndex, std::map<Offset, std::vector<Stamp>>> shared_stamps_;
  std::vector<bool> had_edge_;
  std::vector<std::uint8_t> probes_;
  std::vector<Visit> visits_;
  std::size_t open_visits_ = 0;
};

}  // namespace hashigo::monitor
