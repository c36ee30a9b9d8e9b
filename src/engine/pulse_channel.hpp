// One pulse output, carrying out an order. It has events only where its speed profile has corners.
#pragma once

#include <optional>

#include "engine/input_lines.hpp"
#include "engine/profile.hpp"
#include "engine/program_change.hpp"

namespace hashigo {

/// What a channel may look at, besides memory.
struct Senses {
  const InputLines& lines;
  bool interrupts_allowed;
};

class PulseChannel {
 public:
  bool is_sending() const { return stage_ != Stage::idle; }
  const Wave& wave() const { return out_.wave; }
  StatementIndex owner() const { return owner_; }
  /// The input whose interrupt brings its signal, if any.
  std::optional<int> interrupting_input(const Cpu& cpu) const;

  // These are for the statement that is running.
  void start(Cpu& cpu, const PulseOrder& order, Senses senses);
  void steer(Cpu& cpu, const PulseOrder& order);
  void release(Cpu& cpu);
  Progress progress(const Cpu& cpu) const;

  /// Sends the pulses up to `cpu.now`, which must not be past its next event. Throws Problem for a bad table.
  void advance(Cpu& cpu);
  /// Obeys stop flags, limits and its signal.
  void supervise(Cpu& cpu, Senses senses);
  Duration next_event(const Cpu& cpu, const InputLines& lines) const;
  /// Adds the pulses since the last call to the position register.
  void show(Cpu& cpu);
  /// Notes how many pulses its registers lack, for whoever looks from outside until they get them.
  void peek() { peeked_ = unshown_; }
  std::int64_t peeked() const { return peeked_; }
  /// The registers that count its pulses. One may be nowhere.
  std::array<Offset, 2> counts(const Model& model) const;
  void finish(Cpu& cpu);
  /// For a change of program. If its statement has gone, it stops at once.
  void hand_over(Cpu& cpu, const Successors& successors);

  bool operator==(const PulseChannel&) const = default;

 private:
  enum class Stage : std::uint8_t {
    idle,
    moving,
    /// Its signal has come.
    signalled,
    stopping,
  };

  const PulseOutputSpec& spec(const Cpu& cpu) const {
    return cpu.model.hardware.pulse_outputs[static_cast<std::size_t>(order_.port)];
  }
  bool is_move() const { return order_.goal != PulseOrder::Goal::modulation; }
  double travelled(const Cpu& cpu) const { return origin_ + out_.wave.travel_by(cpu.now); }
  InputSet inputs_in(const Cpu& cpu, Offset mask) const;
  bool must_slow_down(const Cpu& cpu, const InputLines& lines) const;
  bool read_signal(const Cpu& cpu, Senses senses) const;
  void obey_signal(Cpu& cpu, bool is_on, bool was_on);

  /// Goes on from where it is, towards another speed or end.
  void replan(Cpu& cpu, double cruise, std::int64_t end);
  void slow_down(Cpu& cpu);
  void run_row(Cpu& cpu, int row, double from);
  void begin_stretch(Cpu& cpu, std::size_t index, double from);

  Stage stage_ = Stage::idle;
  StatementIndex owner_ = 0;
  PulseOrder order_;
  WaveReader out_;
  /// Pulses since the start of the move: begun so far, and in all.
  std::int64_t sent_ = 0;
  std::int64_t end_ = 0;
  /// Signed; not yet in the position register.
  std::int64_t unshown_ = 0;
  std::int64_t peeked_ = 0;
  Profile profile_{};
  std::size_t stretch_ = 0;
  /// How far the move had come when this stretch began, and when the stretch ends.
  double origin_ = 0;
  Duration stretch_end_ = never;
  /// The table's row, while it follows one.
  std::optional<int> row_;
  bool signal_was_on_ = false;
  /// A limit or a stop flag has ended the order.
  bool was_cut_short_ = false;
};

}  // namespace hashigo
