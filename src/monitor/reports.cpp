#include "monitor/reports.hpp"

#include <array>
#include <cmath>
#include <set>

#include "ladder/measure.hpp"
#include "monitor/named_values.hpp"
#include "text/encoding.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::size_t most_differences = 1000;
constexpr int most_buffer_words = 16;

Reply named(const Atlas& atlas, const ValueRef& value) {
  return {{"name", value.name}, {"comment", atlas.comment_of(value)}};
}

/// That of the type that is set; or, while none is, of all that it can have.
Range range_of(const AnalogueChannel& channel, const Memory& memory) {
  Range range{static_cast<int>(channel.limit(memory, -32768)),
              static_cast<int>(channel.limit(memory, 32767))};
  if (range.count() > 1) return range;
  for (const auto& [code, own] : channel.module->input_types)
    range = {std::min(range.first, own.first), std::max(range.last, own.last)};
  return range;
}

Reply analogue_inputs(const Atlas& atlas, const Station& station) {
  Reply inputs = Reply::array();
  const auto add = [&](const PlantValue& value, Range range) {
    const auto feeds = [&](const Process& process) { return process.to.offset() == value.offset; };
    Reply& input = inputs.emplace_back(named(atlas, value));
    input["least"] = range.first;
    input["most"] = range.last;
    input["driven"] = std::ranges::any_of(station.processes(), feeds);
  };
  for (const PlacedModule& module : station.modules.placed()) {
    for (int number = module.readings.first; number <= module.readings.last; ++number) {
      const PlantValue value = station.resolve(module.registers->name_of(number));
      if (const auto channel = station.modules.channel_at(value.offset))
        add(value, range_of(*channel, station.plc.state().memory));
    }
  }
  // What a special unit measures is not known, so its words get the range of the usual 12 bits.
  std::vector<review::Use> read = atlas.uses;
  std::erase_if(read, [](const review::Use& use) { return use.writes() || use.count > most_buffer_words; });
  const Offset volumes = station.plc.model().roles.volumes;
  for (const Address& word : devices_in_use(station.plc.model(), read, DeviceKind::buffer))
    add(station.resolve(word.name()), {0, word.area->offset == volumes ? 255 : 4095});
  return inputs;
}

/// The AXIS_REF says whether a home or limit switch is pressed. The others show only on their inputs.
Reply axis_switches(const Model& model, const AxisSetup& axis) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, motion::probe_switch> members{
      {{"home", "bHome"}, {"positive_limit", "bHWplimit"}, {"negative_limit", "bHWnlimit"}}};
  Reply switches = Reply::array();
  const auto add_input = [&](std::string_view role, int input) {
    switches.push_back(
        {{"role", role},
         {"name", model.address_at(model.inputs.offset + static_cast<Offset>(input))->name()}});
  };
  const auto& own = axis.spec.switches;
  for (std::size_t signal = 0; signal < members.size(); ++signal) {
    const auto& [role, member] = members[signal];
    if (own[signal].exists)
      switches.push_back({{"role", role}, {"name", fmt::format("{}.{}", axis.name, member)}});
  }
  if (const int probe = axis.inputs[motion::probe_switch].number; probe != no_input)
    add_input("probe", probe);
  for (const AxisMark& mark : axis.marks) {
    const auto has_zone = [&](const motion::Switch& one) { return one.zone == mark.zone; };
    if (has_zone(own[motion::probe_switch])) {
      add_input("probe", mark.input);
    } else if (std::ranges::none_of(own, has_zone)) {
      add_input("other", mark.input);
    }
  }
  return switches;
}

Reply stepper_report(const Station& station, const Axis& axis) {
  const Model& model = station.plc.model();
  Reply switches = Reply::array();
  for (const AxisSwitch& one : axis.switches)
    switches.push_back(
        {{"role", "other"}, {"name", model.name_at(model.inputs.offset + static_cast<Offset>(one.input))}});
  return {{"name", axis.name}, {"kind", "stepper"}, {"switches", std::move(switches)}};
}

Reply axes_report(const Station& station) {
  constexpr std::array<std::string_view, 4> kinds{"pulse", "encoder", "virtual", "drive"};
  Reply axes = Reply::array();
  for (const AxisSetup& axis : station.plc.program().motion.axes) {
    axes.push_back({{"name", axis.name},
                    {"kind", kinds.at(static_cast<std::size_t>(axis.spec.kind))},
                    {"switches", axis_switches(station.plc.model(), axis)}});
  }
  for (const Axis& axis : station.steppers()) axes.push_back(stepper_report(station, axis));
  return axes;
}

/// The values of its axes and processes. A stepper's speed follows its position.
std::vector<std::string> outside_names(const Station& station) {
  std::vector<std::string> names;
  for (const PlantValue& value : station.outside_values()) {
    names.push_back(value.name);
    for (const Axis& axis : station.steppers()) {
      if (axis.position == value.offset) names.push_back(axis.speed_name());
    }
  }
  return names;
}

Reply change_report(const ValueRef& value, const Change& change) {
  return Reply::array({change.scan, in_ms(change.time), value_report(value, change.value)});
}

}  // namespace

std::string text_of(const Reply& reply) {
  return reply.dump(-1, ' ', false, Reply::error_handler_t::replace);
}

std::string_view name_of(Mode mode) {
  return mode == Mode::run ? "run" : mode == Mode::stop ? "stop" : "fault";
}

ladder::Sight sight_of(const Moment& moment) {
  const Plc& plc = moment.station.plc;
  const bool has_run =
      std::ranges::any_of(moment.probes, [](std::uint8_t probe) { return probe != unreached; });
  return {plc.program(), plc.state().memory, moment.probes, plc.state().mode == Mode::run || has_run};
}

Reply value_report(const ValueRef& value, const Number& number) {
  constexpr std::int64_t exact = std::int64_t{1} << 53;
  if (const auto* whole = std::get_if<std::int64_t>(&number);
      whole != nullptr && *whole<exact&& * whole>(value.type == Type::u64 ? -1 : -exact))
    return *whole;
  const std::string text = value.format(number);
  // Through its text, so that a float keeps its short spelling.
  const auto real = value.is_real() ? parse_real(text) : std::nullopt;
  return real && std::isfinite(*real) ? Reply(*real) : Reply(text);
}

Reply values_report(const Station& station, const std::vector<std::string>& names) {
  Reply values = Reply::object();
  for (const std::string& name : names) {
    const auto value = find_value(station, name);
    values[name] = value ? value_report(*value, station.read(*value)) : Reply();
  }
  return values;
}

Reply changes_report(const std::vector<Signal>& signals) {
  Reply all = Reply::object();
  for (const Signal& signal : signals) {
    Reply& changes = all[signal.name] = Reply::array();
    if (!signal.value) continue;
    for (const Change& change : signal.changes) changes.push_back(change_report(*signal.value, change));
  }
  return all;
}

std::string changes_text(const std::vector<Signal>& signals) {
  std::map<std::string, std::string> lists;
  for (const Signal& signal : signals) {
    std::string& list = lists[text_of(signal.name)] = "";
    if (!signal.value) continue;
    for (const Change& change : signal.changes)
      list.append(list.empty() ? "" : ",").append(text_of(change_report(*signal.value, change)));
  }
  std::string text;
  for (const auto& [name, list] : lists)
    text += fmt::format("{}{}:[{}]", text.empty() ? "" : ",", name, list);
  return '{' + text + '}';
}

Reply forces_report(const Station& station, const std::vector<std::string>& names) {
  Reply held = Reply::object();
  if (station.plc.forces().empty()) return held;
  for (const std::string& name : names) {
    const auto value = find_value(station, name);
    if (!value || value->is_outside) continue;
    if (const auto forces = forces_on(station.plc.forces(), *value); !forces.empty()) held[name] = forces;
  }
  return held;
}

Reply statement_report(const Atlas& atlas, StatementIndex index, const Instances::Entry* instance) {
  const Statement& statement = atlas.program().statements[index];
  Reply report{{"statement", atlas.diagram.drawn_for(index)},
               {"row", atlas.diagram.row_of(index)},
               {"place", statement.location.file_and_line()},
               {"text", printable(statement.text())}};
  if (instance != nullptr) report["instance"] = instance->name;
  return report;
}

Reply description_of(const Atlas& atlas, const ModbusMap& map, const PlantValue& value) {
  Reply description = value.is_outside ? Reply{{"name", value.name}, {"comment", ""}} : named(atlas, value);
  description["type"] = value.width() == 1 && !is_text(value.type) ? "bit" : type_name(value.type);
  description["bits"] = value.width();
  description["modbus"] = nullptr;
  if (value.address.device == nullptr) return description;
  const bool is_group = value.shape == ValueRef::Shape::bit_group;
  const auto word = is_group && value.bits == 16 ? map.register_of(value.address) : std::nullopt;
  const bool is_image = value.address.device->name.starts_with('%');
  const int bit = value.shape == ValueRef::Shape::bit_of_word ? static_cast<int>(value.bits) : -1;
  const auto place = is_image ? map.place_in_image(value.offset, bit, value.type) : std::nullopt;
  if (const auto address = place ? place->address : word ? word : map.address_of(value.address)) {
    const bool is_coil = place ? place->is_coil : !word && value.address.type() == Type::bit;
    description["modbus"] = {
        {"table", is_coil ? "coil" : "register"},
        {"address", *address},
        {"reference", fmt::format("{}{:0{}}", is_coil ? 0 : 4, *address + 1, *address < 9999 ? 4 : 5)}};
  }
  return description;
}

Reply program_report(const Atlas& atlas, const Moment& moment) {
  const Station& station = moment.station;
  Reply program{{"revision", moment.revision}, {"width", ladder::ladder_width}};
  for (const char* list : {"inputs", "outputs", "outside", "names", "octal"}) program[list] = Reply::array();
  program["blocks"] = Reply::object();
  std::set<std::string, DeviceComments::Order> names;
  for (const ladder::Row& row : atlas.diagram.rows()) {
    for (const std::string& name : row.names) names.insert(atlas.plain_name(name));
    if (!row.block.empty() && !program["blocks"].contains(row.block))
      program["blocks"][row.block] = atlas.diagram.words().instances().at(row.block);
  }
  for (const std::string& name : names) {
    if (const auto value = find_value(station, name)) program["names"].push_back(named(atlas, *value));
  }
  for (const Address& input : devices_in_use(station.plc.model(), atlas.uses, DeviceKind::input)) {
    if (input.offset() == station.plc.model().roles.no_input) continue;
    program["inputs"].emplace_back(named(atlas, station.resolve(input.name())))["driven"] =
        station.is_driven(input.number);
  }
  for (const Address& output : devices_in_use(station.plc.model(), atlas.uses, DeviceKind::output))
    program["outputs"].push_back(named(atlas, station.resolve(output.name())));
  for (const std::string& name : outside_names(station)) {
    if (!name.ends_with(".gain") && !name.ends_with(".offset"))
      program["outside"].push_back(Reply::object({{"name", name}}));
  }
  for (const Device& device : station.plc.model().devices) {
    if (device.radix == 8 && !device.is_dotted()) program["octal"].push_back(device.name);
  }
  program["analogue"] = analogue_inputs(atlas, station);
  program["axes"] = axes_report(station);
  return program;
}

std::string rows_report(const Atlas& atlas) {
  constexpr std::array<std::string_view, 5> kinds{"rung", "bus", "label", "source", "title"};
  Reply rows = Reply::array();
  for (const ladder::Row& row : atlas.diagram.rows()) {
    Reply& shown = rows.emplace_back(Reply::object());
    shown["kind"] = kinds.at(static_cast<std::size_t>(row.kind));
    shown["width"] = row.width;
    shown["height"] = row.height;
    shown["svg"] = row.svg;
    shown["text"] = row.text;
    shown["names"] = row.names;
    if (!row.block.empty()) shown["block"] = row.block;
  }
  return text_of(rows);
}

Reply comparison_of(const Atlas& atlas, const Station& a, const Station& b) {
  const auto find = &a.plc.program() == &b.plc.program() ? names_that_differ : names_that_may_differ;
  std::vector<std::string> names = find(a.plc.program(), a.plc.state().memory, b.plc.state().memory);
  for (const PlantValue& value : a.outside_values()) names.push_back(value.name);
  Reply differences = Reply::array();
  std::size_t more = 0;
  for (const std::string& name : names) {
    const auto first = find_value(a, name);
    const auto second = find_value(b, name);
    if (!first || !second || is_same(a.read(*first), b.read(*second))) continue;
    if (differences.size() == most_differences) {
      ++more;
      continue;
    }
    differences.push_back({{"name", name},
                           {"a", value_report(*first, a.read(*first))},
                           {"b", value_report(*second, b.read(*second))},
                           {"comment", first->is_outside ? "" : atlas.comment_of(*second)}});
  }
  return {{"differences", std::move(differences)}, {"more", more}};
}

Reply contents_of(const Atlas& atlas, const Station& station) {
  std::set<std::string, DeviceComments::Order> names;
  for (const ladder::Row& row : atlas.diagram.rows()) {
    for (const std::string& name : row.names) names.insert(atlas.plain_name(name));
  }
  for (std::string& name : names_within_reach(atlas.program(), atlas.uses)) names.insert(std::move(name));
  for (std::string& name : outside_names(station)) names.insert(std::move(name));
  Reply values = Reply::array();
  for (const std::string& name : names) {
    const auto value = find_value(station, name);
    if (!value) continue;
    values.push_back({{"name", name},
                      {"value", value_report(*value, station.read(*value))},
                      {"comment", value->is_outside ? "" : atlas.comment_of(*value)}});
  }
  return {{"values", std::move(values)},
          {"whole", count_variables(atlas.program()) <= most_listed_variables}};
}

}  // namespace hashigo::monitor
