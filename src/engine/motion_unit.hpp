// A controller's axes, joined to its memory and terminals. They move once in each scan, before the program.
#pragma once

#include "engine/input_lines.hpp"
#include "language/program.hpp"

namespace hashigo {

class MotionUnit {
 public:
  MotionUnit() = default;
  /// It sets the inputs whose switches are pressed from the start.
  MotionUnit(const Program& program, Memory& memory);

  std::span<const motion::Axis> axes() const { return axes_; }
  motion::Axis& axis(std::size_t index) { return axes_[index]; }
  Machine machine(const MotionSetup& setup) { return {setup, axes_, gearings_, cams_}; }
  bool is_at_rest() const;
  /// Nothing if no axis has that output.
  std::optional<Wave> output(const MotionSetup& setup, int number) const;

  /// True if a switch has changed an input. The pulses for what has been travelled take the next `scan_time`.
  bool cycle(Cpu& cpu, const Program& program, std::span<const CounterAxis> counters, Duration scan_time);
  /// Tells the probes of the last step's edges.
  void note_edges(const MotionSetup& setup, const InputLines& lines, Duration now);
  void halt(const MotionSetup& setup);
  void forget_positions();

  bool operator==(const MotionUnit&) const = default;

 private:
  struct Terminals {
    Wave wave{};
    bool is_forward = true;
    /// Where it was at the last cycle.
    double position = 0;
    /// One for each of its marks.
    std::vector<bool> levels{};

    bool operator==(const Terminals&) const = default;
  };

  void work_tappets(const MotionSetup& setup);
  void send_pulses(std::size_t index, Duration now, Duration scan_time);
  bool drive_marks(const Model& model, Memory& memory, const AxisSetup& setup, std::size_t index);
  void show(Memory& memory, const Program& program, std::size_t index) const;

  std::vector<motion::Axis> axes_;
  std::vector<AxisGearing> gearings_;
  std::vector<NumberedCam> cams_;
  std::vector<Terminals> terminals_;
};

/// Puts back the tables that MC_SaveCamTable has kept.
void restore_saved_cams(const MotionSetup& setup, Memory& memory);

}  // namespace hashigo
