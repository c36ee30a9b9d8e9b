// The readers of all other files, and of what is typed after an option.

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/loading.hpp"
#include "devices/model_file.hpp"
#include "fuzz/target.hpp"
#include "host/state_file.hpp"
#include "host/unused_values.hpp"
#include "instructions/instruction_set.hpp"
#include "plant/project_cams.hpp"
#include "plant/project_uses.hpp"
#include "protocols/line_protocols.hpp"
#include "scenario/test_runner.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::fuzz {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

bool has_path_elsewhere(const Json& json) {
  return leads_elsewhere(json.scalar) || std::ranges::any_of(json.children, has_path_elsewhere);
}

bool is_confined(std::string_view json) {
  return !has_path_elsewhere(Json::parse(text_source("", json, "")));
}

void run_briefly(Plant& plant) {
  plant.run_until(plant.now() + std::min<Duration>(5 * plant.scan_time(), 20ms));
  plant.operate(&Plc::power_cycle);
  plant.scan();
  static_cast<void>(plant.take_complaints(0));
}

void try_scenario(std::string_view input) {
  for (const Test& one :
       read_scenario(text_source(HASHIGO_SOURCE_DIR "/test/scenarios/fuzzed.scenario", input, ""))) {
    const auto names_path = [](const std::optional<ScenarioLine>& line) {
      return line && leads_elsewhere(line->rest);
    };
    const std::string program = lower(inline_program_of(one));
    const bool may_name_model_file =
        program.find("model") != std::string::npos && program.find('/') != std::string::npos;
    if (names_path(one.settings.program) || names_path(one.settings.model) ||
        std::ranges::any_of(one.commands, names_path) || may_name_model_file)
      continue;
    // A test may ask for years.
    run_test(one, {.pacing = {.report = [](Duration, Duration) { throw Problem("that is long enough"); }}});
  }
}

Seeds scenario_seeds() {
  Seeds seeds;
  for (const Test& one : all_scenario_tests()) {
    const Settings& settings = one.settings;
    std::string text = "test " + one.name + '\n';
    const auto add = [&](const ScenarioLine& line) { text.append(line.source->line(line.number)) += '\n'; };
    for (const auto& line :
         {settings.model, settings.scan_time, settings.clock, settings.language, settings.program}) {
      if (line) add(*line);
    }
    if (settings.inline_program) std::ranges::for_each(*settings.inline_program, add);
    std::ranges::for_each(one.commands, add);
    seeds.push_back(std::move(text));
  }
  return seeds;
}

/// Copies of the folders that hold projects, so that an input can stand beside the files that it names.
struct Projects {
  std::vector<std::string> folders;
  Seeds seeds;

  Projects() {
    for (const char* top : {"examples", "test/scenarios/projects"}) {
      const fs::path original = fs::path(HASHIGO_SOURCE_DIR) / top;
      fs::copy(original, fs::path(scratch().write("here", "")).replace_filename(original.filename()),
               fs::copy_options::recursive);
      for (const std::string& path : files_in(top, ".json")) {
        const std::string folder = fs::relative(path, original.parent_path()).parent_path().string();
        if (std::ranges::count(folders, folder) == 0) folders.push_back(folder);
        seeds.push_back(
            picking(static_cast<std::size_t>(std::ranges::find(folders, folder) - folders.begin()),
                    read_bytes(path)));
      }
    }
  }
};

const Projects& projects() {
  static const Projects all;
  return all;
}

void try_project(std::string_view input) {
  const std::string& folder = pick(projects().folders, input);
  if (!is_confined(input)) return;
  cli::Options options;
  options.arguments = {scratch().write(folder + "/fuzzed.json", input)};
  cli::Setup setup = cli::load_quietly(options);
  require(setup.plant || !setup.diagnostics.render().empty(), "a refusal says why");
  if (!setup.plant) return;
  static_cast<void>(uses_in(setup, 0));
  run_briefly(*setup.plant);
}

void try_model(std::string_view input) {
  if (!is_confined(input)) return;
  const ModelPtr model = load_model(scratch().write("model.json", input));
  static_cast<void>(InstructionSet(*model));
  for (const char* list :
       {"END", "LD X0\nOUT T0 K1\nOUT C0 K1\nADD D0 K1 D0\nDIV D0 D1 D2\nOUT Y0\nEND",
        "LDI X0\nPLSY K1000 K0 Y0\nOUT C235 K5\nTRD D0\nEND", "STL S20\nOUT Y0\nRET\nEND"}) {
    Loaded loaded = load_plant({text_source("program.il", list, "")}, {.model = model});
    if (!loaded.plant) continue;
    run_briefly(*loaded.plant);
    Plc& plc = loaded.plant->plc();
    restore_latches(plc, latches_of(plc));
    const Bytes request{0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 8};
    make_modbus_tcp_server(*model, {})->serve(plc.memory(), request, {.verbose = true});
  }
}

Seeds model_seeds() {
  Seeds seeds;
  for (const BuiltInModel& entry : built_in_models()) {
    seeds.emplace_back(entry.json);
    seeds.push_back(fmt::format(
        R"({{"extends": "{}", "limits": {{"steps": 100, "calls": 3}}, "modbus": {{"max_words": 8}}}})",
        entry.name));
  }
  seeds.emplace_back(
      R"({"extends": "kewei-lp2", "devices": {"M": {"range": "0-3071", "latched": "1024-3071"}},
    "roles": {"carry": "M5"}, "instructions": {"remove": ["PID"]}, "modbus": {"bits": {"0x0000": "M0-M3071"}}})");
  return seeds;
}

void try_cam(std::string_view input) {
  const ModelPtr& model = pick(all_models(), input);
  scratch().write("cam.csv", input);
  Diagnostics warnings;
  read_cam(*model, Json::parse(read_source(scratch().write("cam.json", R"("cam.csv")"))), {}, warnings);
}

Seeds cam_seeds() {
  Seeds seeds;
  for (const char* folder : {"examples/flying-shear", "test/scenarios/projects"}) {
    for (const std::string& path : files_in(folder, ".csv"))
      seeds.push_back(picking(seeds.size(), read_bytes(path)));
  }
  return seeds;
}

/// With latched devices, variables, an array and a string.
Plc& retaining_plc() {
  static Plc plc = test::plc_of(
      "VAR_GLOBAL RETAIN / n : INT := 5; t : ARRAY[1..3] OF REAL := [1.5]; s : STRING[8] := 'abc'; END_VAR / "
      "END",
      "leadshine-sc2");
  return plc;
}

std::string state_file_of(std::string_view bytes) {
  const std::string path = scratch().write("plc.state", bytes);
  for (const char* part : {"-wal", "-shm"}) fs::remove(path + part);
  return path;
}

void try_state_file(std::string_view input) {
  StateFile file(state_file_of(input), StateFile::Use::hold);
  for (const LatchedArea& area : file.latches()) {
    for (int i = 0; i < std::min(area.count(), 4); ++i)
      static_cast<void>(area.name_of(i) + area.value(i).format(area.get(i)));
  }
  Plc plc = retaining_plc();
  UnusedValues unused;
  unused.restore(plc, file.latches());
  file.store(plc.model().name, unused.with_latches_of(plc));
}

Seeds state_file_seeds() {
  const std::string path = state_file_of("");
  Latches latches = latches_of(retaining_plc());
  // Long areas would hide the little that has a structure.
  for (LatchedArea& area : latches)
    area.data.resize(std::min<std::size_t>(area.data.size(), std::size_t{4} * area.encoding.width));
  StateFile(path, StateFile::Use::hold).store("leadshine-sc2", latches);
  return {read_bytes(path)};
}

void try_state_csv(std::string_view input) {
  cli::Options options;
  options.model = pick(all_models(), input)->name;
  options.import_from = scratch().write("values.csv", input);
  options.state = state_file_of("");
  if (cli::state(options) != cli::success) return;
  require(is_accepted([&] { StateFile(options.state, StateFile::Use::read).latches(); }),
          "a state file that an import has written opens");
}

Seeds state_csv_seeds() {
  Seeds seeds;
  for (std::size_t model = 0; model < all_models().size(); ++model) {
    for (const char* text :
         {"name,value\nversion,1\nD200,5\nD1000:f32,1.5\nM1024,1\nK4M1024,H1F\nD300.3,1\n",
          "sep=;\n\"D500\";7;;\n",
          "Speed:i16,3\nTable[2]:f64,1e9\nName:text,'a,b'\nWide:wide_text,\"\"ab\"\"\n%MW40000,1\n"})
      seeds.push_back(picking(model, text));
  }
  return seeds;
}

void try_words(std::string_view input) {
  static const std::vector<Plant> plants = [] {
    std::vector<Plant> all{Plant(test::plc_of("END", "mitsubishi-fx3u"))};
    for (const char* example : {"examples/flying-shear", "examples/dosing-tank", "examples/pump-stations"})
      all.push_back(*load_plant({read_source(files_in(example, ".json").front())}).plant);
    return all;
  }();
  const Plant& plant = pick(plants, input);
  is_accepted([&] {
    const auto [target, value] = plant.parse_assignment(input);
    static_cast<void>(target.format(plant.read(target)));
    require(is_accepted([&, &target = target, &value = value] { target.parse(target.format(value)); }),
            "a value can be set as it is printed");
  });
  is_accepted([&] {
    const Duration time = parse_duration(input);
    require(parse_duration(format_duration(time)) == time, "a time is printed exactly");
  });
  is_accepted([&] { parse_frequency(input); });
  is_accepted([&] { parse_date_time(input); });
  is_accepted([&] { parse_speed(input); });
  is_accepted([&] { encoding_named(input); });
  is_accepted([&] { LineAddress::parse(input, ""); });
  is_accepted([&] { static_cast<void>(Network(input)); });
}

Seeds word_seeds() {
  Seeds seeds;
  for (const char* text :
       {"D0:f32=1.5", "K4M0=H1F", "D0.3=1", "TN5=-1", "U0\\G10=16#FF", "%IX0.1=TRUE", "%MD4:i64=0x10",
        "Feed.fActPosition=1e3", "PLC_PRG.x[1,2].t=T#1S5MS", "control/D0:text='a$'b'", "1.5min", "10kHz",
        "2025-03-01T12:00:00.5", "shift-jis", "tcp:[::1]:502,9600,7E1", "pty:plc.tty", "192.168.1.0/24"}) {
    for (std::size_t plant = 0; plant < 4; ++plant) seeds.push_back(picking(plant, text));
  }
  return seeds;
}

}  // namespace

std::vector<Target> setting_targets() {
  return {
      {"scenario", try_scenario, scenario_seeds},
      {"project", try_project, [] { return projects().seeds; }},
      {"model", try_model, model_seeds},
      {"cam_csv", try_cam, cam_seeds},
      {"state_file", try_state_file, state_file_seeds},
      {"state_csv", try_state_csv, state_csv_seeds},
      {"option_values", try_words, word_seeds},
  };
}

}  // namespace hashigo::fuzz
