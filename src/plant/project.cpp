#include "plant/project.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "devices/model_file.hpp"
#include "devices/model_reader.hpp"
#include "language/files/folder.hpp"
#include "language/files/listing.hpp"
#include "plant/memory_budget.hpp"
#include "plant/project_iec.hpp"
#include "plant/project_parts.hpp"
#include "plant/project_values.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr int format_version = 1;
constexpr std::size_t most_plcs = 50'000;

using Keys = std::vector<std::string>;

/// They concern the whole run, so they have one value, wherever they stand.
Keys run_keys() { return {"speed", "trace", "trace_values", "engine", "web", "web_token"}; }

/// At the top of a project, they hold for each PLC that does not have its own.
Keys shared_keys() {
  return {"model", "encoding", "scan_time", "clock", "verbose", "reload", "allow", "read_only", "ignore"};
}

Keys with_common_keys(Keys keys) {
  for (const Keys& more : {run_keys(), shared_keys()}) keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

Keys plc_keys() {
  Keys keys{"program",         "set",     "modules",     "axes",       "processes",
            "state",           "station", "modbus_tcp",  "modbus_map", "no_modbus_limits",
            "max_connections", "mc_tcp",  "link_format", "no_link_sum"};
  keys.insert(keys.end(), all_own_port_names.begin(), all_own_port_names.end());
  for (const std::string& key : iec_keys()) keys.push_back(key);
  for (const LineProtocol& protocol : line_protocols()) keys.emplace_back(protocol.key);
  return with_common_keys(std::move(keys));
}

void check_top_keys(const Json& project) {
  if (const Json* version = project.find("version");
      version != nullptr && version->integer(1, 9999) > format_version) {
    version->fail(
        fmt::format("this file is of version {}, and this hashigo reads version {}: upgrade hashigo",
                    version->scalar, format_version));
  }
  project.allow_keys(with_common_keys({"$schema", "version", "plcs", "wires", "buses"}));
  if (project.at("plcs").members().empty()) project.at("plcs").fail("a project needs a PLC");
}

/// Gives the entry the shared keys that it lacks, and the project the entry's keys for the whole run.
void exchange_common_keys(Json& project, Json& entry) {
  for (const std::string& key : shared_keys()) {
    const Json* shared = project.find(key);
    if (shared != nullptr && entry.find(key) == nullptr) entry.children.push_back(*shared);
  }
  for (const std::string& key : run_keys()) {
    const Json* own = entry.find(key);
    const Json* other = project.find(key);
    if (own == nullptr) continue;
    if (other == nullptr) {
      project.children.push_back(*own);
    } else if (own->kind == Json::Kind::list || own->scalar != other->scalar) {
      own->fail(fmt::format("\"{}\" is for the whole run, and is given twice: keep one", key));
    }
  }
}

/// Checks the keys, and gives each PLC an entry that holds all of its own.
void read_entries(Loaded& loaded, Json project, MemoryBudget& budget) {
  check_top_keys(project);
  std::vector<Json> entries = std::move(std::ranges::find(project.children, "plcs", &Json::key)->children);
  const Keys allowed = plc_keys();
  std::set<std::string> names;
  for (Json& entry : entries) {
    require_name(entry);
    if (names.size() == most_plcs) entry.fail(fmt::format("a project can have at most {} PLCs", most_plcs));
    if (!names.insert(lower(entry.key)).second)
      entry.fail(fmt::format("there are two PLCs called {}", entry.key));
    entry.allow_keys(allowed);
    exchange_common_keys(project, entry);
    budget.add_entry(entry);
    loaded.plcs.push_back({.options = std::move(entry)});
  }
  loaded.options = std::move(project);
}

/// Makes a station of each entry. PLCs with the same model and files share them, and their diagnostics.
class StationLoader {
 public:
  StationLoader(Diagnostics& diagnostics, const Overrides& overrides, MemoryBudget& budget)
      : diagnostics_(diagnostics), overrides_(overrides), budget_(budget) {}

  /// Nothing if its program is refused.
  std::optional<Station> load(PlcEntry& entry) {
    const Json& json = entry.options;
    const auto setting = [&](auto given, std::string_view key, auto parse) {
      const Json* value = json.find(key);
      if (value == nullptr) return given;
      const auto parsed = value->blame([&] { return parse(value->text()); });
      return given ? given : decltype(given){parsed};
    };
    entry.given_model = setting(overrides_.model, "model", [&](const std::string& name) {
      ModelPtr& model = models_[name];
      if (!model) model = load_model(name, json.location.source->name());
      return model;
    });
    const Duration scan_time =
        setting(overrides_.scan_time, "scan_time", parse_scan_time).value_or(default_scan_time);
    entry.clock = setting(overrides_.clock, "clock", parse_date_time);
    if (entry.sources.empty()) entry.sources = read_program_files(json, entry.paths);

    read_iec_settings(entry, diagnostics_);
    budget_.add_cams(json, entry.settings.motion);

    const LoadResult& result = load_once(entry);
    entry.named_model = result.named_model;
    if (!result.program) return std::nullopt;
    const CodePtr code = code_for(json, result.program);
    budget_.add_plc(json, *code);
    Plc plc(code, scan_time);
    if (overrides_.true_time) plc.set_true_time(*overrides_.true_time);
    entry.slave = read_slave_options(json, plc.model());
    plc.set_slave_options(entry.slave);
    return Station(std::move(plc), json.key);
  }

 private:
  std::vector<SourcePtr> read_program_files(const Json& json, std::vector<std::string>& paths) {
    std::string encoding = overrides_.encoding;
    if (const Json* given = json.find("encoding")) {
      const std::string own = given->blame([&] { return encoding_named(given->text()); });
      if (encoding.empty()) encoding = own;
    }
    std::vector<SourcePtr> sources;
    for (const Json* item : json.at("program").items()) {
      const std::string& given = paths.emplace_back(path_beside(json.location.source->name(), item->text()));
      for (const std::string& path : item->blame([&] { return files::program_files_in(given); })) {
        SourcePtr& source = files_[{path, encoding}];
        if (!source) {
          source = item->blame([&] { return files::read_program_file(path, encoding); });
          budget_.add_source(json, *source);
        }
        sources.push_back(source);
      }
    }
    if (sources.empty()) json.at("program").fail("\"program\" must name at least one file");
    return sources;
  }

  const LoadResult& load_once(const PlcEntry& entry) {
    const auto [place, is_new] = programs_.try_emplace(
        {entry.given_model, entry.sources, entry.settings.is_empty() ? nullptr : &entry});
    if (is_new) {
      place->second = load_program(entry.sources, entry.given_model, entry.settings);
      diagnostics_.add_all(place->second.diagnostics);
    }
    return place->second;
  }

  CodePtr code_for(const Json& json, const ProgramPtr& program) {
    CodePtr& code = codes_[program];
    if (code) return code;
    budget_.add_program(json, *program);
    code = generate_code(
        program, {.probes = overrides_.probes, .engine = overrides_.engine.value_or(Engine::automatic)});
    return code;
  }

  SlaveOptions read_slave_options(const Json& json, const Model& model) const {
    SlaveOptions options;
    if (const Json* map = json.find("modbus_map"))
      options.modbus_map = map->blame([&] { return model.modbus_map(map->text()).name; });
    options.lift_modbus_limits = flag_at(json, "no_modbus_limits");
    if (const Json* station = json.find("station"))
      options.station = station->blame([&] { return parse_station(station->scalar); });
    if (const Json* format = json.find("link_format"))
      options.link.format = format->blame([&] { return parse_link_format(format->scalar); });
    if (const Json* flag = json.find("no_link_sum")) options.link.has_sum = !flag->boolean();
    if (overrides_.adjust_slave) overrides_.adjust_slave(model, options);
    return options;
  }

  Diagnostics& diagnostics_;
  const Overrides& overrides_;
  MemoryBudget& budget_;
  std::map<std::string, ModelPtr> models_;
  /// By path and encoding.
  std::map<std::pair<std::string, std::string>, SourcePtr> files_;
  std::map<std::tuple<ModelPtr, std::vector<SourcePtr>, const PlcEntry*>, LoadResult> programs_;
  std::map<ProgramPtr, CodePtr> codes_;
};

void load_entries(Loaded& loaded, Overrides overrides, MemoryBudget& budget) {
  if (const Json* engine = loaded.options.find("engine"))
    overrides.engine = overrides.engine.value_or(engine->blame([&] { return parse_engine(engine->text()); }));
  StationLoader loader(loaded.diagnostics, overrides, budget);
  std::vector<Station> stations;
  stations.reserve(loaded.plcs.size());
  for (PlcEntry& entry : loaded.plcs) {
    if (auto station = loader.load(entry)) stations.push_back(std::move(*station));
  }
  if (stations.size() < loaded.plcs.size()) return;
  loaded.plant.emplace(std::move(stations));
  loaded.repeat_presets();
  build_plant(loaded);
}

}  // namespace

void Loaded::set(std::string_view text, Plant::Within within) {
  if (auto assignment = plant->set(text, within)) presets.push_back(std::move(*assignment));
}

void Loaded::repeat_presets() {
  for (std::size_t station = 0; station < plcs.size(); ++station) {
    if (plcs[station].clock) plant->plc(station).set_calendar(*plcs[station].clock);
  }
  for (const Assignment& assignment : presets) plant->write(assignment);
}

int parse_station(std::string_view text) {
  const std::int64_t number = parse_integer(text).value_or(-1);
  if (number < 0 || number > 254) throw Problem("the station must be a number from 0 to 254, not '{}'", text);
  return static_cast<int>(number);
}

Loaded load_plant(const std::vector<SourcePtr>& sources, const Overrides& overrides) {
  const auto is_project = [](const SourcePtr& source) { return lower(source->name()).ends_with(".json"); };
  Loaded loaded;
  MemoryBudget budget;
  if (std::none_of(sources.begin(), sources.end(), is_project)) {
    loaded.plcs.push_back({.sources = sources});
    load_entries(loaded, overrides, budget);
    return loaded;
  }
  if (sources.size() > 1)
    throw Problem("a project file names its own program, so it must be the only file given");
  try {
    read_entries(loaded, Json::parse(sources.front()), budget);
    load_entries(loaded, overrides, budget);
  } catch (const FileError& error) {
    loaded.plant.reset();
    loaded.diagnostics.error(error);
  }
  return loaded;
}

}  // namespace hashigo
