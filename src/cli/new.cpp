// hashigo new.

#include <algorithm>
#include <filesystem>

#include "cli/handout.hpp"
#include "cli/loading.hpp"
#include "devices/model_file.hpp"
#include "text/output_file.hpp"

namespace hashigo::cli {
namespace {

/// How long the starters' motor takes to come up to speed.
constexpr Duration run_up_time = std::chrono::seconds{2};

/// What stands in place of each @WORD@ of the starters.
using Blanks = std::map<std::string, std::string>;

std::string filled_in(std::string_view name, const Blanks& blanks) {
  std::string text(handout(name));
  for (const auto& [word, value] : blanks) {
    const std::string blank = '@' + word + '@';
    for (auto at = text.find(blank); at != std::string::npos; at = text.find(blank, at + value.size()))
      text.replace(at, blank.size(), value);
  }
  return text;
}

/// A model file is named as the project's own files must name it.
std::string model_as_named_in(const std::filesystem::path& folder, const Model& model,
                              const std::string& given) {
  const auto is_it = [&](const BuiltInModel& entry) { return load_model(entry.name).get() == &model; };
  if (std::ranges::any_of(built_in_models(), is_it)) return model.name;
  return std::filesystem::proximate(std::filesystem::absolute(given), std::filesystem::absolute(folder))
      .generic_string();
}

/// The first register of %M that an HMI can reach.
std::string first_served_register(const Model& model) {
  for (const AddressBlock& block : model.modbus_map("").words) {
    if (model.marker_image.bytes.contains(block.start.offset())) return block.start.name();
  }
  return "%MW0";
}

struct Starter {
  /// Among the handouts.
  std::string_view original;
  Blanks blanks;
};

/// The same machine, in the language that is usual on the model.
Starter starter_for(const Model& model) {
  if (model.has_images()) {
    return {"motor.st.in",
            {{"PROGRAM", "program.st"},
             {"START", "%IX0.0"},
             {"STOP", "%IX0.1"},
             {"MOTOR", "%QX0.0"},
             {"READY", "%QX0.1"},
             {"STARTS", first_served_register(model)}}};
  }
  Starter starter{"motor.il.in",
                  {{"PROGRAM", "program.il"},
                   {"START", "X0"},
                   {"STOP", "X1"},
                   {"MOTOR", "Y0"},
                   {"READY", "Y1"},
                   {"STARTS", "D0"}}};
  if (model.timers.empty() || model.timers.front().base == Duration{}) {
    starter.blanks["DELAY"] = "TON  RunUp(PT := T#2S)";
  } else {
    const Duration base = model.timers.front().base;
    starter.blanks["DELAY"] =
        fmt::format("{:<20}; T0 counts in {}\n        LD   T0",
                    fmt::format("OUT  T0 K{}", run_up_time / base), format_duration(base));
  }
  return starter;
}

void require_empty(const std::filesystem::path& given) {
  std::error_code error;
  // "new/.." is not there yet, but leads to a folder that is.
  const auto folder = std::filesystem::weakly_canonical(std::filesystem::absolute(given, error), error);
  if (std::filesystem::exists(folder, error) &&
      !(std::filesystem::is_directory(folder, error) && std::filesystem::is_empty(folder, error)))
    throw Problem("{} is already there, and is no empty folder: choose another name", given.string());
}

/// As a shell takes it.
std::string shell_word(const std::filesystem::path& path) {
  std::string text = path.lexically_normal().string();
  if (text.find_first_of(" \t\"'\\$&;|<>()*?#`") == std::string::npos) return text;
  std::string word = "'";
  for (const char one : text) word += one == '\'' ? std::string(R"('\'')") : std::string(1, one);
  return word + "'";
}

}  // namespace

int new_project(const Options& options) {
  const std::filesystem::path folder = options.arguments.front();
  const ModelPtr model = options.model.empty() ? load_model(default_model) : chosen_model(options);
  require_empty(folder);
  auto [original, blanks] = starter_for(*model);
  blanks["MODEL"] = model_as_named_in(folder, *model, options.model);
  blanks["MODEL_IN_JSON"] = json_quoted(blanks["MODEL"]);
  const std::string program = filled_in(original, blanks);
  if (const LoadResult trial =
          load_program({std::make_shared<const Source>(blanks["PROGRAM"], program)}, model);
      !trial.program) {
    fmt::print(stderr, "{}", trial.diagnostics.render());
    throw Problem("{} lacks something that the first program needs, so no project was made", model->name);
  }

  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw Problem("cannot make the folder {}: {}", folder.string(), error.message());
  for (const auto& [name, text] : {std::pair{blanks["PROGRAM"], program},
                                   {"program.scenario", filled_in("motor.scenario.in", blanks)},
                                   {"project.json", filled_in("project.json.in", blanks)},
                                   {"project.schema.json", std::string(handout("project.schema.json"))}}) {
    replace_file((folder / name).string(), text);
  }
  fmt::print("Made a project for {}. Its program is {}. Next:\n  hashigo test {}\n  hashigo run {}\n",
             model->name, shell_word(folder / blanks["PROGRAM"]), shell_word(folder),
             shell_word(folder / "project.json"));
  return success;
}

}  // namespace hashigo::cli
