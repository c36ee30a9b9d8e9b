#include "plant/project_uses.hpp"

#include <algorithm>

namespace hashigo {
namespace {

class ProjectUses {
 public:
  ProjectUses(const Station& station, const Json& entry, std::vector<review::Use>& uses)
      : station_(station), model_(station.plc.model()), entry_(entry), uses_(uses) {}

  void add_modules() {
    for (const PlacedModule& module : station_.modules.placed()) {
      const Device* settings = model_.hardware.expansion.is_mapped()
                                   ? module.registers
                                   : model_.hardware.expansion.analogue_settings.device;
      add("modules", module.registers, module.readings, Access::write);
      add("modules", settings, module.types, Access::read);
      add("modules", settings, module.settings, Access::read);
    }
    for (const Process& process : station_.processes()) {
      add("processes", {process.from.offset(), 1}, Access::read);
      add("processes", {process.to.offset(), 1}, Access::write);
    }
  }

  void add_axes() {
    for (const CounterAxisSpec& axis : station_.plc.program().axes) {
      const bool has_two_signals = axis.mode < CounterAxisSpec::Mode::single;
      for (const int input :
           {axis.input, has_two_signals ? axis.input + 1 : no_input, axis.probe_input, axis.preset_input}) {
        if (input != no_input)
          add(axis.location, {model_.inputs.offset + static_cast<Offset>(input), 1}, Access::read);
      }
      if (axis.output)
        add(axis.location, {model_.outputs.offset + static_cast<Offset>(*axis.output), 1}, Access::write);
    }
    for (const AxisSetup& axis : station_.plc.program().motion.axes) {
      for (const AxisSetup::Input& input : axis.inputs) {
        if (input.number != no_input)
          add(axis.location, {model_.inputs.offset + static_cast<Offset>(input.number), 1}, Access::read);
      }
      for (const auto output : {axis.pulse_output, axis.direction_output}) {
        if (output)
          add(axis.location, {model_.outputs.offset + static_cast<Offset>(*output), 1}, Access::write);
      }
    }
  }

  /// The inputs and bits that start interrupt programs and tasks.
  void add_events(const ProgramSettings& settings) {
    const auto input = [&](int number) {
      return Extent{model_.inputs.offset + static_cast<Offset>(number), 1};
    };
    for (const InterruptSetting& interrupt : settings.interrupts) {
      if (interrupt.pointer.source == InterruptPointer::Source::input)
        add(interrupt.location, input(interrupt.pointer.index), Access::read);
    }
    const Program& program = station_.plc.program();
    for (const Task& task : program.tasks) {
      const auto setting = std::ranges::find(settings.tasks, task.name, &TaskSetting::name);
      const Location& place =
          setting != settings.tasks.end() ? setting->location : program.statements[task.label].location;
      if (task.kind == TaskKind::input) add(place, input(task.input), Access::read);
      const std::size_t before = uses_.size();
      if (task.trigger != nowhere) add(place, {task.trigger, 1}, Access::read);
      if (uses_.size() > before && uses_.back().is_in_image() && uses_.back().bit < 0)
        uses_.back().bit =
            static_cast<int>(8 * (task.trigger - uses_.back().first.offset()) + task.trigger_bit);
    }
  }

  void add_ports() {
    const PortSetup& setup = station_.plc.ports().setup();
    for (const MasterTable& table : setup.masters) {
      add("modbus_masters", {table.enable.offset, 1}, Access::read);
      for (const MasterTable::Slave& slave : table.slaves)
        add("modbus_masters", {slave.enable.offset, 1}, Access::read);
      for (const MasterTable::Channel& channel : table.channels) {
        const modbus::Transfer& transfer = channel.transfer;
        add("modbus_masters", {channel.trigger.offset, 1}, Access::read);
        add("modbus_masters", transfer.extent(), transfer.reads() ? Access::write : Access::read);
      }
    }
    if (!setup.link) return;
    // The master decides how many stations there are, and its program can change that.
    constexpr Offset stations = NnLink::most_slaves + 1;
    add("nn_link", {model_.link_registers, 2 * NnLink::register_stride * stations}, Access::read_write, true);
    add("nn_link", {model_.link_relays, NnLink::relay_stride * stations}, Access::read_write, true);
  }

  void add(std::string_view key, Extent extent, Access access, bool is_uncertain = false) {
    add(entry_.at(key).location, extent, access, is_uncertain);
  }

  void add(const Location& location, Extent extent, Access access, bool is_uncertain = false) {
    auto use = review::use_at(model_, extent, access);
    if (!use) return;
    use->is_uncertain = is_uncertain;
    use->is_implied = true;
    use->location = location;
    uses_.push_back(*use);
  }

 private:
  void add(std::string_view key, const Device* device, Range numbers, Access access) {
    if (numbers.count() == 0) return;
    const Address first{device, device->area_of(numbers.first), numbers.first};
    add(key, {first.offset(), static_cast<Offset>(numbers.count()) * size_of(first.type())}, access);
  }

  const Station& station_;
  const Model& model_;
  const Json& entry_;
  std::vector<review::Use>& uses_;
};

}  // namespace

std::vector<review::Use> uses_in(const Loaded& loaded, std::size_t station) {
  const Plant& plant = *loaded.plant;
  std::vector<review::Use> uses =
      review::uses_of(plant.plc(station).program(), &plant.plc(station).state().memory);
  ProjectUses project(plant.stations()[station], loaded.plcs[station].options, uses);
  project.add_modules();
  project.add_axes();
  project.add_ports();
  project.add_events(loaded.plcs[station].settings);
  for (const auto& [location, extent] : loaded.plcs[station].preset_places)
    project.add(location, extent, Access::write);
  return uses;
}

}  // namespace hashigo
