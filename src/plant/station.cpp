#include "plant/station.hpp"

#include <algorithm>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// Of the values of axes and processes, those that a wrong name may have been meant for.
std::vector<std::string> likely_meant(std::string_view name, std::vector<std::string> known,
                                      const Variables* variables) {
  if (std::string close = nearest(name, known); !close.empty()) return {std::move(close)};
  const std::string_view owner = name.substr(0, name.find('.'));
  if (variables != nullptr && variables->globals.find(owner) != nullptr) return {};
  std::erase_if(known, [&](const std::string& one) { return !lower(one).starts_with(lower(owner) + '.'); });
  std::ranges::sort(known);
  known.erase(std::unique(known.begin(), known.end()), known.end());
  return known;
}

}  // namespace

void PlantValue::require_writable() const {
  if (!is_read_only) return;
  if (is_outside) throw Problem("{} follows from the simulation, so it cannot be set", name);
  throw Problem("{} is a constant, so it cannot be set or forced: change it in the program", name);
}

int Station::terminal(std::string_view device, DeviceKind kind) const {
  const Model& model = plc.model();
  const Variables* variables = plc.program().variables.get();
  const auto variable =
      variables == nullptr || model.has_device(device) ? std::nullopt : variables->resolve(model, device);
  if (variable && (variable->type != Type::bit || variable->address.device == nullptr))
    throw Problem("{} is no BOOL that lies on an input or an output", variable->name);
  const Address address =
      !variable            ? model.address(device)
      : model.has_images() ? model.address(variable->address.device->name_of_bit(static_cast<int>(
                                 8 * (variable->offset - variable->address.area->offset) + variable->bits)))
                           : variable->address;
  if (address.device->kind != kind)
    throw Problem("{} is not an {}", address.name(), kind == DeviceKind::input ? "input" : "output");
  return address.number;
}

bool Station::is_driven(int input) const { return driven_inputs_.contains(input); }

void Station::require_free(int input) const {
  if (!is_driven(input)) return;
  throw Problem("{} already has a wire or a switch on it: use another input",
                plc.model().name_at(plc.model().inputs.offset + static_cast<Offset>(input)));
}

void Station::take_input(int input, std::string_view driver) {
  require_free(input);
  driven_inputs_.insert(input);
  plc.input_warnings().add_input(plc.model(), input, driver);
}

Offset Station::add_value(std::string value_name, Type type, bool is_read_only) {
  if (!positions_.emplace(lower(value_name), outside_values_.size()).second)
    throw Problem("there is already a value called {}", value_name);
  outside_values_.push_back(
      {{std::move(value_name), memory_.allocate(size_of(type)), type}, true, is_read_only});
  return outside_values_.back().offset;
}

void Station::add_axis(const std::string& axis_name, Axis axis, std::int64_t position) {
  axis.position = add_value(axis_name + ".position", Type::i64);
  memory_.set(axis.position, position);
  axis.name = axis_name;
  axis.speed = memory_.allocate(sizeof(double));
  for (AxisSwitch& one : axis.switches) {
    take_input(one.input, "a switch of the axis " + axis_name);
    // It was so before the PLC was switched on, so no filter delays it.
    one.level = one.level_at(position);
    plc.model().set_bit(plc.memory(), plc.model().inputs.offset + static_cast<Offset>(one.input), one.level);
  }
  axes_.push_back(std::move(axis));
  plc.take_outside_writes();
}

void Station::add_drive(std::size_t axis) {
  const AxisSetup& setup = plc.program().motion.axes[axis];
  for (const AxisMark& mark : setup.marks) take_input(mark.input, "a switch of the axis " + setup.name);
  drives_.push_back({axis, add_value(setup.name + ".position", Type::f64, true),
                     add_value(setup.name + ".speed", Type::f64, true),
                     add_value(setup.name + ".fault", Type::u16)});
  memory_.set(drives_.back().position, setup.spec.position);
}

void Station::add_process(const std::string& process_name, Process process, double value, double gain,
                          double offset) {
  if (!written_by_processes_.insert(process.to.offset()).second)
    throw Problem("another process already writes {}", process.to.name());
  process.from_channel = modules.channel_at(process.from.offset());
  process.to_channel = modules.channel_at(process.to.offset());
  if (process.to_channel && !process.to_channel->is_input)
    throw Problem("{} is an analogue output, so a process cannot write it", process.to.name());
  const auto add = [&](const char* member, double initial) {
    const Offset place = add_value(process_name + member, Type::f64);
    memory_.set(place, initial);
    return place;
  };
  process.value = add(".value", value);
  process.gain = add(".gain", gain);
  process.offset = add(".offset", offset);
  processes_.push_back(process);
  plc.input_warnings().add_process(process.to, process_name);
}

/// A variable of the same name comes first.
std::optional<PlantValue> Station::find_stepper_speed(std::string_view value_name) const {
  const std::string wanted = lower(value_name);
  if (!wanted.ends_with(".speed")) return std::nullopt;
  const auto position = positions_.find(wanted.substr(0, wanted.rfind('.')) + ".position");
  if (position == positions_.end()) return std::nullopt;
  // Their places rise in the order in which they were added.
  const Offset place = outside_values_[position->second].offset;
  const auto axis = std::ranges::lower_bound(axes_, place, {}, &Axis::position);
  if (axis == axes_.end() || axis->position != place) return std::nullopt;
  const Variables* variables = plc.program().variables.get();
  const Member* variable = variables == nullptr ? nullptr : variables->globals.find(axis->name);
  if (variable != nullptr && variable->type->find("speed") != nullptr) return std::nullopt;
  return PlantValue{{axis->speed_name(), axis->speed, Type::f64}, true, true};
}

PlantValue Station::resolve(std::string_view value_name) const {
  if (const auto found = positions_.find(lower(value_name)); found != positions_.end())
    return outside_values_[found->second];
  if (auto speed = find_stepper_speed(value_name)) return std::move(*speed);
  const Variables* variables = plc.program().variables.get();
  try {
    PlantValue value{resolve_value(plc.model(), variables, value_name)};
    value.is_read_only = value.data_type && variables->is_constant(plc.model(), value_name);
    return value;
  } catch (const Problem&) {
    std::vector<std::string> names;
    for (const PlantValue& value : outside_values_) names.push_back(value.name);
    for (const Axis& axis : axes_) names.push_back(axis.speed_name());
    if (const auto meant = likely_meant(value_name, std::move(names), variables); !meant.empty())
      throw Problem("there is no value called {}: {}", value_name, suggest(value_name, meant));
    throw;
  }
}

void Station::write(const PlantValue& target, const Number& value) {
  if (target.is_outside) return target.write(memory_.at(0), value);
  plc.write(target, value);
}

Duration Station::next_event() {
  Duration next = plc.next_event();
  for (const Axis& axis : axes_) next = std::min(next, axis.next_event(memory_));
  return next;
}

void Station::step_to(Duration time) {
  plc.step_to(time);
  for (Axis& axis : axes_) axis.advance(memory_, time);
}

bool Station::settle() {
  plc.take_outside_writes();
  bool changed = false;
  for (Axis& axis : axes_) changed = axis.settle(memory_, plc) || changed;
  return changed;
}

Duration Station::quiet_until() const {
  Duration next = never;
  for (const Process& process : processes_)
    next = process.next_poll > process.updated ? std::min(next, process.next_poll) : next;
  return next;
}

void Station::leave_out(Duration time) {
  plc.skip_scans(plc.next_scan() + time);
  for (Process& process : processes_) process.updated += time;
}

void Station::scan() {
  for (Process& process : processes_) process.update(memory_, plc);
  for (const Drive& drive : drives_) plc.set_drive_fault(drive.axis, memory_.get<std::uint16_t>(drive.fault));
  plc.scan();
  for (const Drive& drive : drives_) {
    const motion::Kinematics& now = plc.axes()[drive.axis].machine();
    memory_.set(drive.position, now.position);
    memory_.set(drive.speed, now.velocity);
  }
}

}  // namespace hashigo
