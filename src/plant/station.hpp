// One PLC with what belongs to it alone: its modules, axes and processes.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "plant/axis.hpp"
#include "plant/process.hpp"

namespace hashigo {

/// A value of a PLC, or of something outside it, such as an axis's position.
struct PlantValue : ValueRef {
  bool is_outside = false;
  /// It is a constant; or, outside the PLC, only the simulation changes it.
  bool is_read_only = false;
  std::size_t station = 0;

  /// Throws Problem if it is read-only.
  void require_writable() const;
};

/// Whatever takes names throws Problem for a wrong one.
class Station {
 public:
  Station(Plc controller, std::string plc_name) : name(std::move(plc_name)), plc(std::move(controller)) {}

  std::string name;
  Plc plc;
  Modules modules;

  /// The number of an input or an output.
  int terminal(std::string_view device, DeviceKind kind) const;
  /// By a wire or a switch.
  bool is_driven(int input) const;
  /// Throws Problem if it is.
  void require_free(int input) const;
  /// The same, and from now on `driver` does, such as "a wire".
  void take_input(int input, std::string_view driver);
  void add_axis(const std::string& axis_name, Axis axis, std::int64_t position);
  /// For one of the PLC's own axes, by its place in the project.
  void add_drive(std::size_t axis);
  void add_process(const std::string& process_name, Process process, double value, double gain,
                   double offset);

  const std::vector<Process>& processes() const { return processes_; }
  const std::vector<Axis>& steppers() const { return axes_; }
  /// A stepper's speed is not among them, since it follows from the position. It has a name all the same.
  const std::vector<PlantValue>& outside_values() const { return outside_values_; }
  const Memory& outside_memory() const { return memory_; }
  PlantValue resolve(std::string_view value_name) const;
  Number read(const PlantValue& value) const {
    return value.is_outside ? value.read(memory_) : plc.read(value);
  }
  void write(const PlantValue& target, const Number& value);

  Duration next_event();
  /// `time` must not be past the next event or the next scan.
  void step_to(Duration time);
  /// Lets its axes follow the outputs. True if that changed an input.
  bool settle();
  /// When a module next reads a process.
  Duration quiet_until() const;
  /// Its processes must have come to rest.
  void leave_out(Duration time);
  /// Its clock must have reached the scan.
  void scan();

 private:
  /// Where the values of one of the PLC's own axes lie.
  struct Drive {
    std::size_t axis = 0;
    Offset position = nowhere;
    Offset speed = nowhere;
    Offset fault = nowhere;
  };

  Offset add_value(std::string value_name, Type type, bool is_read_only = false);
  std::optional<PlantValue> find_stepper_speed(std::string_view value_name) const;

  Memory memory_;
  std::vector<PlantValue> outside_values_;
  /// Their positions by name, in lower case.
  std::map<std::string, std::size_t> positions_;
  std::set<int> driven_inputs_;
  std::set<Offset> written_by_processes_;
  std::vector<Axis> axes_;
  std::vector<Drive> drives_;
  std::vector<Process> processes_;
};

}  // namespace hashigo
