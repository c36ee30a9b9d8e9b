// Reads the "iec" of a model file.

#include <algorithm>
#include <set>

#include "devices/model_reader.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

MotionLimits read_motion(const Json& json) {
  json.allow_keys({"axes", "pulse_axes", "pulse_frequency", "drives", "first_homing_method", "default_turn",
                   "numbered_cam_points", "encoders_always_count"});
  const auto number = [&](std::string_view key, int least, int most) {
    return number_at(json, key, least, most).value_or(least);
  };
  return {.axes = number("axes", 0, 64),
          .pulse_axes = number("pulse_axes", 0, 16),
          .pulse_frequency = static_cast<double>(number("pulse_frequency", 1, 10'000'000)),
          .drives = number("drives", 0, 64),
          .first_homing_method = number("first_homing_method", 1, 35),
          .default_turn = number("default_turn", 1, 1'000'000'000),
          .numbered_cam_points = number("numbered_cam_points", 0, 65535),
          .encoders_always_count = flag_at(json, "encoders_always_count")};
}

void read_tasks(const Json& json, IecRules& rules) {
  json.allow_keys({"most", "highest_priority", "lowest_priority", "unique_priorities", "kinds"});
  rules.tasks = static_cast<int>(json.at("most").integer(1, 300));
  rules.priorities.first = static_cast<int>(json.at("highest_priority").integer(0, 255));
  rules.priorities.last = static_cast<int>(json.at("lowest_priority").integer(rules.priorities.first, 255));
  rules.has_unique_priorities = flag_at(json, "unique_priorities");
  for (const Json* kind : json.at("kinds").items()) rules.task_kinds.push_back(kind->text());
}

IecRules read_iec_rules(const Json& json) {
  json.allow_keys({"division_by_zero", "wraps_at_target", "time_in_nanoseconds", "pointers_step_elements",
                   "loops_wrap", "checks_text", "narrows_results", "functions_give_lreal",
                   "stop_keeps_values", "persistent", "tasks"});
  IecRules rules{.wraps_at_target = flag_at(json, "wraps_at_target"),
                 .time_in_nanoseconds = flag_at(json, "time_in_nanoseconds"),
                 .pointers_step_elements = flag_at(json, "pointers_step_elements"),
                 .loops_wrap = flag_at(json, "loops_wrap"),
                 .checks_text = flag_at(json, "checks_text"),
                 .narrows_results = flag_at(json, "narrows_results"),
                 .functions_give_lreal = flag_at(json, "functions_give_lreal"),
                 .stop_keeps_values = flag_at(json, "stop_keeps_values"),
                 .has_persistent = flag_at(json, "persistent")};
  if (const Json* division = json.find("division_by_zero")) {
    const std::vector<std::string> names{"warning", "fault", "zero"};
    const auto found = std::ranges::find(names, division->text());
    if (found == names.end()) division->fail(suggest(division->text(), names));
    rules.division = static_cast<IecRules::Division>(found - names.begin());
  }
  if (const Json* tasks = json.find("tasks")) read_tasks(*tasks, rules);
  return rules;
}

void read_nn_link(const Json& json, Model& model) {
  constexpr int stations = 32;
  json.allow_keys({"registers", "relays"});
  const auto area = [&](std::string_view key, Type type, int size) {
    const Json& name = json.at(key);
    const Address first = name.blame([&] { return model.address(name.text()); });
    if (first.type() != type || first.room() < size)
      name.fail(fmt::format("this must be the first of at least {} {}", size, key));
    return first.offset();
  };
  model.link_registers = area("registers", Type::i16, stations * 50);
  model.link_relays = area("relays", Type::bit, stations * 64);
}

}  // namespace

void ModelReader::read_iec(const Json& json) {
  json.allow_keys(
      {"blocks", "libraries", "motion", "rules", "editable_latches", "serial_ports", "ethernet", "nn_link"});
  model_.has_iec = true;
  model_.serial_ports = static_cast<std::size_t>(number_at(json, "serial_ports", 0, 2).value_or(0));
  if (model_.serial_ports > 0 && (model_.roles.port_format != nowhere || !model_.hardware.channels.empty()))
    json.at("serial_ports")
        .fail("this model's serial port is set up by its registers, so a project cannot do that too");
  model_.has_ethernet = flag_at(json, "ethernet");
  if (const Json* link = json.find("nn_link")) read_nn_link(*link, model_);
  model_.blocks = read_mnemonics(json.at("blocks"));
  if (const Json* libraries = json.find("libraries")) {
    std::set<std::string_view> seen;
    for (const Json* name : libraries->items()) {
      if (seen.insert(name->text()).second) model_.libraries.push_back({name->text(), name->location});
    }
  }
  if (const Json* rules = json.find("rules")) model_.rules = read_iec_rules(*rules);
  if (const Json* motion = json.find("motion")) model_.motion = read_motion(*motion);
  if (const Json* editable = json.find("editable_latches")) {
    for (const Json& entry : editable->members())
      model_.editable_latches[entry.key] = static_cast<int>(entry.integer(1, 1024));
  }
}

}  // namespace hashigo
