#include "plant/project_iec.hpp"

#include <algorithm>

#include "devices/model_file.hpp"
#include "plant/project_axes.hpp"
#include "plant/project_cams.hpp"
#include "plant/project_ports.hpp"
#include "plant/project_tasks.hpp"
#include "plant/project_values.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using namespace std::chrono_literals;

/// As the "latched" of a model file.
std::string read_latched(const Model& model, const Json& json) {
  const auto editable = model.editable_latches.find(upper(json.key));
  if (editable == model.editable_latches.end()) {
    std::vector<std::string> names;
    for (const auto& [name, multiple] : model.editable_latches) names.push_back(name);
    json.fail(fmt::format("the latched range of {} cannot be changed on {}{}", json.key, model.name,
                          names.empty() ? "" : ": only that of " + listed(names, "and")));
  }
  if (lower(json.text()) == "none") return "[]";
  const auto& [name, multiple] = *editable;
  const bool has_letters = upper(json.text()).starts_with(name);
  const auto [device, range] =
      json.blame([&] { return model.device_range((has_letters ? "" : editable->first) + json.text()); });
  const Range whole = device->areas.front().numbers;
  if (device->name != name || !whole.contains(range.first) || !whole.contains(range.last))
    json.fail(fmt::format("this must lie within {}", device->name_of(whole)));
  if (range.first % multiple != 0 || range.count() % multiple != 0)
    json.fail(
        fmt::format("a latched range of {} must start at a multiple of {} and have a multiple of {} devices, "
                    "as {}0-{}{} has",
                    name, multiple, multiple, name, name, 100 * multiple - 1));
  return fmt::format(R"("{}-{}")", range.first, range.last);
}

ModelPtr with_changes(const ModelPtr& model, const Json& entry) {
  std::vector<std::string> changes;
  if (const Json* latched = entry.find("latched")) {
    std::vector<std::string> devices;
    for (const Json& one : latched->members())
      devices.push_back(
          fmt::format(R"({}: {{"latched": {}}})", json_quoted(upper(one.key)), read_latched(*model, one)));
    changes.push_back(fmt::format(R"("devices": {{{}}})", joined(devices, ",")));
  }
  if (const Json* watchdog = entry.find("watchdog")) {
    const Duration time = read_duration(*watchdog);
    if (model->limits.instructions_per_ms == 0)
      watchdog->fail(fmt::format("the watchdog of {} cannot be set", model->name));
    if (time < 1ms || time > 20s) watchdog->fail("the watchdog must be from 1ms to 20s");
    changes.push_back(
        fmt::format(R"("limits": {{"watchdog": {}}})",
                    std::min<std::int64_t>(time / 1ms * model->limits.instructions_per_ms, 1'000'000'000)));
  }
  if (changes.empty() && entry.find("modbus_addresses") == nullptr) return model;
  const auto text =
      std::make_shared<const Source>(entry.location.source->name(), '{' + joined(changes, ",") + '}');
  return changed_model(*model, with_own_addresses(Json::parse(text), *model, entry));
}

InterruptPointer read_event(const Model& model, const Json& json, const ProgramSettings& settings) {
  using Source = InterruptPointer::Source;
  const std::vector<InterruptSetting>& earlier = settings.interrupts;
  const auto unless_taken = [&](InterruptPointer pointer, const Json& place, const std::string& name) {
    for (const InterruptSetting& other : earlier) {
      if (other.pointer.slot() == pointer.slot())
        place.fail(fmt::format("{} already interrupts for {}", name, other.program));
    }
    return pointer;
  };
  json.allow_keys({"every", "input", "edge", "comparator"});
  if (const Json* comparator = json.find("comparator")) {
    json.allow_keys({"comparator"});
    const auto number = static_cast<int>(comparator->integer(0, 15));
    if (std::none_of(settings.axes.begin(), settings.axes.end(),
                     [&](const auto& axis) { return axis.counter == number; }))
      comparator->fail(fmt::format(R"(no axis has counter {}: add an "encoder" under "axes")", number));
    return unless_taken({Source::counter, number}, *comparator, fmt::format("comparator {}", number));
  }
  if (const Json* period = json.find("every")) {
    json.allow_keys({"every"});
    const auto index = std::count_if(earlier.begin(), earlier.end(),
                                     [](const auto& one) { return one.pointer.source == Source::timer; });
    if (index == std::ssize(model.hardware.timer_interrupt_masks))
      json.fail(fmt::format("there can be at most {} timer interrupts", index));
    const Duration time = read_duration(*period);
    if (time < 100us) period->fail("the period must be at least 100us");
    return {Source::timer, static_cast<int>(index), false, time};
  }
  if (json.find("input") == nullptr)
    json.fail(R"(an interrupt needs "every" with a time, "input" with an X, or "comparator" with a number)");
  const Json& name = json.at("input");
  const Address input = read_address(model, name);
  const auto& inputs = model.hardware.fast_inputs;
  const auto count =
      std::find_if(inputs.begin(), inputs.end(), [](const auto& one) { return !one.has_interrupt(); }) -
      inputs.begin();
  if (input.device->kind != DeviceKind::input || input.number >= count)
    name.fail(fmt::format("only the first {} inputs of {} can interrupt", count, model.name));
  const Json* edge = json.find("edge");
  if (edge != nullptr && edge->text() != "rising" && edge->text() != "falling")
    edge->fail(R"(the edge is "rising" or "falling")");
  return unless_taken({Source::input, input.number, edge == nullptr || edge->text() == "rising"}, name,
                      input.name());
}

}  // namespace

std::vector<std::string> iec_keys() {
  std::vector<std::string> keys = port_keys();
  keys.insert(keys.end(), {"interrupts", "latched", "watchdog", "cams", "tasks", "clear_at_start"});
  return keys;
}

void read_iec_settings(PlcEntry& entry, Diagnostics& diagnostics) {
  const Json& json = entry.options;
  for (const std::string& key : iec_keys()) {
    const Json* value = json.find(key);
    if (value == nullptr) continue;
    if (!entry.given_model) entry.given_model = model_named_by(entry.sources);
    // Loading the program will say what is wrong with its comment.
    if (!entry.given_model) return;
    if (!entry.given_model->has_iec)
      value->fail(fmt::format("{} has no setting \"{}\"", entry.given_model->name, key));
  }
  if (const Json* axes = json.find("axes")) {
    for (const Json& axis : axes->members()) {
      if (axis.at("kind").text() == stepper_kind) continue;
      if (!entry.given_model) entry.given_model = model_named_by(entry.sources);
      if (!entry.given_model) return;
      read_own_axis(*entry.given_model, axis, entry.settings);
    }
  }
  if (!entry.given_model) return;
  if (const Json* cams = json.find("cams")) {
    for (const Json& cam : cams->members())
      entry.settings.motion.cams.push_back(
          read_cam(*entry.given_model, cam, entry.settings.motion.cams, diagnostics));
  }
  declare_port_variables(entry);
  entry.given_model = with_changes(entry.given_model, json);
  const Model& model = *entry.given_model;
  if (const Json* tasks = json.find("tasks")) entry.settings.tasks = read_tasks(model, *tasks);
  if (const Json* clears = json.find("clear_at_start")) {
    if (!model.rules.stop_keeps_values)
      clears->fail(fmt::format("{} clears its values at every STOP", model.name));
    entry.settings.clears_at_start = clears->boolean();
  }
  if (const Json* interrupts = json.find("interrupts")) {
    if (model.rules.tasks > 0)
      interrupts->fail(fmt::format(R"({} has no interrupt programs: use "tasks")", model.name));
    for (const Json& one : interrupts->members())
      entry.settings.interrupts.push_back(
          {one.key, read_event(*entry.given_model, one, entry.settings), one.location});
  }
}

}  // namespace hashigo
