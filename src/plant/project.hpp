// From what a user gives, program files or a project file, to a plant that is ready to run.
#pragma once

#include <functional>
#include <optional>

#include "language/load.hpp"
#include "plant/plant.hpp"
#include "text/json.hpp"

namespace hashigo {

/// What an option or a scenario says. It wins over the project, for every PLC.
struct Overrides {
  ModelPtr model{};
  /// Of the program files that a project names, as `encoding_named` gives it.
  std::string encoding{};
  std::optional<Duration> scan_time{};
  std::optional<DateTime> clock{};
  /// What a calendar that nobody has set shows at the start.
  std::optional<DateTime> true_time{};
  Probes probes = Probes::none;
  std::optional<Engine> engine{};
  std::function<void(const Model&, SlaveOptions&)> adjust_slave{};
};

/// Where one of the plant's PLCs came from.
struct PlcEntry {
  std::vector<SourcePtr> sources{};
  /// The files and folders that gave those, as the user has named them.
  std::vector<std::string> paths{};
  /// Null if it was left to the program.
  ModelPtr given_model{};
  /// The model as the program's own comment or CPU names it, if that decided it.
  std::string named_model{};
  std::optional<DateTime> clock{};
  ProgramSettings settings{};
  SlaveOptions slave{};
  Outside outside{};
  /// What a "set" of the project writes in it, which may stand in the entry of another PLC.
  std::vector<std::pair<Location, Extent>> preset_places{};
  /// Its entry in the project, for the keys that only the commands know. Empty with no project.
  Json options{.kind = Json::Kind::object};
};

struct Loaded {
  /// Nothing if a program or the project is refused.
  std::optional<Plant> plant;
  Diagnostics diagnostics;
  /// One for each station.
  std::vector<PlcEntry> plcs;
  /// The top of the project, with the keys for the whole run that stood in a PLC's entry.
  Json options{.kind = Json::Kind::object};
  /// The values that were set at the start.
  std::vector<Assignment> presets;

  /// As Plant::set, and it remembers a preset.
  void set(std::string_view text, Plant::Within within = {});
  /// Sets the clocks and presets once more, so that they win over what was restored since.
  void repeat_presets();
};

inline constexpr std::string_view bus_prefix = "bus:";

/// `sources` is one project file, whose name ends in .json, or the files of one program.
/// Throws Problem for a mixture, and FileError for a mistake in a model file that a program names.
Loaded load_plant(const std::vector<SourcePtr>& sources, const Overrides& overrides = {});

/// From 0 to 254. Throws Problem.
int parse_station(std::string_view text);

}  // namespace hashigo
