#include "devices/model_file.hpp"

#include <algorithm>
#include <filesystem>
#include <mutex>

#include "devices/model_reader.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr int format_version = 1;
constexpr int longest_chain = 16;

SourcePtr find_source(std::string_view name_or_path, const std::string& named_in) {
  std::vector<std::string> names;
  for (const BuiltInModel& model : built_in_models()) {
    if (model.name == lower(name_or_path)) {
      return std::make_shared<const Source>(fmt::format("{}.json", model.name), model.json);
    }
    names.emplace_back(model.name);
  }
  const std::string path = path_beside(named_in, name_or_path);
  std::error_code ignored;
  if (name_or_path.find_first_of("./\\") == std::string_view::npos &&
      !std::filesystem::is_regular_file(path, ignored)) {
    throw Problem("there is no model called {}: {}", name_or_path, suggest(name_or_path, names));
  }
  return read_source(path);
}

/// A list replaces the inherited one. An object changes it: {"add": [...], "remove": [...]}.
void change_instructions(Json& list, const Json& changes) {
  changes.allow_keys({"add", "remove"});
  if (const Json* added = changes.find("add")) {
    for (const Json* name : added->items()) list.children.push_back(*name);
  }
  if (const Json* removed = changes.find("remove")) {
    for (const Json* name : removed->items()) {
      const auto same = [&](const Json& old) { return upper(old.text()) == upper(name->text()); };
      if (std::erase_if(list.children, same) == 0) {
        name->fail(fmt::format("{} cannot be removed: the model does not have it", name->text()));
      }
    }
  }
}

Json read_merged(const SourcePtr& source, int depth) {
  Json own = Json::parse(source);
  if (const Json* version = own.find("version");
      version != nullptr && version->integer(1, 9999) > format_version) {
    version->fail(
        fmt::format("this file is of version {}, and this hashigo reads version {}: upgrade hashigo",
                    version->scalar, format_version));
  }
  own.allow_keys({"version",
                  "extends",
                  "name",
                  "title",
                  "devices",
                  "specials",
                  "roles",
                  "limits",
                  "hardware",
                  "instructions",
                  "missing_instructions",
                  "variants",
                  "modbus",
                  "computer_link",
                  "fx_port",
                  "mc",
                  "iec",
                  "dialect",
                  "cpus",
                  "similar_cpus"});
  const Json* parent = own.find("extends");
  if (parent == nullptr) return own;
  if (depth == longest_chain) parent->fail("models extend each other in a circle");

  Json merged =
      read_merged(parent->blame([&] { return find_source(parent->text(), source->name()); }), depth + 1);
  std::erase_if(merged.children, [](const Json& member) { return member.key == "name"; });
  for (Json& member : own.children) {
    if (member.key != "instructions" || member.kind != Json::Kind::object) continue;
    Json list = merged.at("instructions");
    change_instructions(list, member);
    member = std::move(list);
  }
  merged.merge(own);
  return merged;
}

std::vector<Mention> read_mnemonics(const Json& list) {
  std::vector<Mention> names;
  for (const Json* item : list.items()) names.push_back({upper(item->text()), item->location});
  return names;
}

Limits read_limits(const Json& json) {
  json.allow_keys({"steps", "pointers", "blocks", "branches", "master_controls", "loops", "calls",
                   "step_branches", "selective_branches", "watchdog", "instructions_per_ms"});
  const auto limit = [&](std::string_view key, int most) {
    return static_cast<int>(json.at(key).integer(1, most));
  };
  return {
      .steps = json.find("steps") == nullptr ? std::nullopt : std::optional(limit("steps", 10'000'000)),
      .pointers = limit("pointers", 65536),
      .blocks = limit("blocks", 256),
      .branches = limit("branches", 256),
      .master_controls = limit("master_controls", 256),
      .loops = limit("loops", 256),
      .calls = limit("calls", Limits::most_calls),
      .step_branches = limit("step_branches", 256),
      .selective_branches =
          limit(json.find("selective_branches") == nullptr ? "step_branches" : "selective_branches", 256),
      .watchdog = limit("watchdog", 1'000'000'000),
      .instructions_per_ms =
          json.find("instructions_per_ms") == nullptr ? 0 : limit("instructions_per_ms", 1'000'000),
  };
}

MotionLimits read_motion(const Json& json) {
  json.allow_keys({"axes", "pulse_axes", "pulse_frequency", "drives", "first_homing_method", "default_turn",
                   "numbered_cam_points", "encoders_always_count"});
  const auto number = [&](std::string_view key, int least, int most) {
    return json.find(key) == nullptr ? least : static_cast<int>(json.at(key).integer(least, most));
  };
  return {number("axes", 0, 64),
          number("pulse_axes", 0, 16),
          static_cast<double>(number("pulse_frequency", 1, 10'000'000)),
          number("drives", 0, 64),
          number("first_homing_method", 1, 35),
          number("default_turn", 1, 1'000'000'000),
          number("numbered_cam_points", 0, 65535),
          json.find("encoders_always_count") != nullptr && json.at("encoders_always_count").boolean()};
}

IecRules read_iec_rules(const Json& json) {
  json.allow_keys({"division_by_zero", "wraps_at_target", "time_in_nanoseconds", "pointers_step_elements",
                   "loops_wrap", "checks_text", "narrows_results", "stop_keeps_values", "persistent",
                   "tasks"});
  const auto flag = [](const Json& owner, std::string_view key) {
    return owner.find(key) != nullptr && owner.at(key).boolean();
  };
  IecRules rules{.wraps_at_target = flag(json, "wraps_at_target"),
                 .time_in_nanoseconds = flag(json, "time_in_nanoseconds"),
                 .pointers_step_elements = flag(json, "pointers_step_elements"),
                 .loops_wrap = flag(json, "loops_wrap"),
                 .checks_text = flag(json, "checks_text"),
                 .narrows_results = flag(json, "narrows_results"),
                 .stop_keeps_values = flag(json, "stop_keeps_values"),
                 .has_persistent = flag(json, "persistent")};
  if (const Json* division = json.find("division_by_zero")) {
    const std::vector<std::string> names{"warning", "fault", "zero"};
    const auto found = std::ranges::find(names, division->text());
    if (found == names.end()) division->fail(suggest(division->text(), names));
    rules.division = static_cast<IecRules::Division>(found - names.begin());
  }
  if (const Json* tasks = json.find("tasks")) {
    tasks->allow_keys({"most", "highest_priority", "lowest_priority", "unique_priorities", "kinds"});
    rules.tasks = static_cast<int>(tasks->at("most").integer(1, 300));
    rules.priorities.first = static_cast<int>(tasks->at("highest_priority").integer(0, 255));
    rules.priorities.last =
        static_cast<int>(tasks->at("lowest_priority").integer(rules.priorities.first, 255));
    rules.has_unique_priorities = flag(*tasks, "unique_priorities");
    for (const Json* kind : tasks->at("kinds").items()) rules.task_kinds.push_back(kind->text());
  }
  return rules;
}

void read_iec(const Json& json, Model& model) {
  json.allow_keys(
      {"blocks", "libraries", "motion", "rules", "editable_latches", "serial_ports", "ethernet", "nn_link"});
  if (const Json* count = json.find("serial_ports")) {
    model.serial_ports = static_cast<std::size_t>(count->integer(0, 2));
    if (model.serial_ports > 0 && (model.roles.port_format != nowhere || !model.hardware.channels.empty()))
      count->fail("this model's serial port is set up by its registers, so a project cannot do that too");
  }
  if (const Json* flag = json.find("ethernet")) model.has_ethernet = flag->boolean();
  if (const Json* link = json.find("nn_link")) {
    link->allow_keys({"registers", "relays"});
    const auto area = [&](std::string_view key, Type type, int size) {
      const Json& name = link->at(key);
      const Address first = name.blame([&] { return model.address(name.text()); });
      if (first.type() != type || first.room() < size)
        name.fail(fmt::format("this must be the first of at least {} {}", size, key));
      return first.offset();
    };
    model.link_registers = area("registers", Type::i16, 32 * 50);
    model.link_relays = area("relays", Type::bit, 32 * 64);
  }
  model.has_iec = true;
  model.blocks = read_mnemonics(json.at("blocks"));
  if (const Json* libraries = json.find("libraries")) {
    for (const Json* name : libraries->items()) model.libraries.push_back({name->text(), name->location});
  }
  if (const Json* rules = json.find("rules")) model.rules = read_iec_rules(*rules);
  if (const Json* motion = json.find("motion")) model.motion = read_motion(*motion);
  if (const Json* editable = json.find("editable_latches")) {
    for (const Json& entry : editable->members())
      model.editable_latches[entry.key] = static_cast<int>(entry.integer(1, 1024));
  }
}

ModelPtr read_model(const SourcePtr& source, const Json* changes = nullptr) {
  Json json = read_merged(source, 0);
  if (changes != nullptr) json.merge(*changes);

  auto model = std::make_shared<Model>();
  const Json* name = json.find("name");
  model->name = name != nullptr ? name->text() : std::filesystem::path(source->name()).stem().string();
  if (const Json* title = json.find("title")) model->title = title->text();
  model->memory.allocate(nowhere + sizeof(std::int64_t));

  ModelReader reader(*model, source);
  reader.read_devices(json.at("devices"));
  if (const Json* specials = json.find("specials")) reader.read_specials(*specials);
  if (const Json* roles = json.find("roles")) reader.read_roles(*roles);
  if (const Json* hardware = json.find("hardware")) reader.read_hardware(*hardware);
  reader.read_protocols(json);
  if (const Json* iec = json.find("iec")) read_iec(*iec, *model);
  model->source = source;
  model->limits = read_limits(json.at("limits"));
  if (const Json* dialect = json.find("dialect")) reader.read_dialect(*dialect);
  model->instructions = read_mnemonics(json.at("instructions"));
  if (const Json* missing = json.find("missing_instructions"))
    model->missing_instructions = read_mnemonics(*missing);
  if (const Json* variants = json.find("variants")) {
    for (const Json& entry : variants->members()) {
      model->variants.emplace_back(upper(entry.key), Mention{entry.text(), entry.location});
    }
  }
  return model;
}

}  // namespace

ModelPtr changed_model(const Model& model, const Json& changes) { return read_model(model.source, &changes); }

ModelPtr load_model(std::string_view name_or_path, const std::string& named_in) {
  // A built-in model never changes, so all its PLCs share one.
  struct Shared {
    std::once_flag is_read;
    ModelPtr model;
  };
  static std::vector<Shared> shared(built_in_models().size());
  for (std::size_t i = 0; i < shared.size(); ++i) {
    if (built_in_models()[i].name != lower(name_or_path)) continue;
    std::call_once(shared[i].is_read,
                   [&] { shared[i].model = read_model(find_source(name_or_path, named_in)); });
    return shared[i].model;
  }
  return read_model(find_source(name_or_path, named_in));
}

}  // namespace hashigo
