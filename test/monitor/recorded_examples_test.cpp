// A recording of each example must pass, and must fail once any of its timers is shorter or longer.

#include <regex>

#include "monitor/recorded_run.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"

namespace hashigo::test {
namespace {

namespace fs = std::filesystem;

struct Operated {
  /// What leaves it in the middle of its work; and what lets each of its timers run out.
  std::string_view before;
  std::string_view steps;
};

const std::map<std::string, Operated>& operated_examples() {
  static const std::map<std::string, Operated> all{
      {"batch-mixer",
       {"X0=1; 5ms; X0=0 X1=1 X2=1; 1234ms", "X0=1; 5ms; X0=0 X1=1 X2=1; 13.2s; X2=0; 20ms; X1=0; 20ms"}},
      {"conveyor-ladder",
       {"StopOk=1 Start=1; 2345ms; Eye=1; 70ms; Eye=0", "StopOk=1 Start=1; 2.1s; Start=0 Eye=1; 3.1s"}},
      {"cut-to-length",
       {"X10=1; 3ms; X0=1; 2ms; X1=1; 2ms; X0=0; 2ms; X1=0",
        "D200:i32=2; 3ms; X10=1; 3ms; X0=1; 2ms; X1=1; 2ms; X0=0; 2ms; X1=0; 2ms; X0=1; 2ms; X1=1; 100ms"}},
      {"dosing-tank",
       {"%MW40000=750 %MB0=1; 77ms; %IX0.0=1; 3ms; %IX0.0=0", "%MB0=1; 9ms; %IX0.0=1; 3ms; %IX0.0=0; 2.1s"}},
      {"filling-line",
       {"X5=1 Start=1; 100ms; X4=1; 333ms; X0=1; 5ms; X0=0 X4=0",
        "Volume=100 X5=1 Start=1; 50ms; X4=1; 20ms; Meter=100; 500ms; X4=0; 20ms; X4=1; 1.1s"}},
      {"flying-shear",
       {"Start=1; 2345ms", "Start=1; 3.5s; Feed.fault=1; 100ms; Feed.fault=0 Reset=1; 100ms"}},
      {"label-feeder",
       {"Product=1; 600ms; Product=0; 10ms; Product=1; 57ms", "Product=0; 10ms; Product=1; 600ms"}},
      {"pick-and-place", {"X10=1 X13=1; 1777ms", "X10=1 X13=1; 4s"}},
      {"plant-model", {"D0=100; 33ms", "D0=399; 100ms; D0=800; 100ms"}},
      {"positioning-axis", {"20ms; X10=1; 5ms; X10=0; 111ms", "20ms; X10=1; 5ms; X10=0; 2s"}},
      {"pump-stations", {"1237ms", "1s; stop control; 3.2s; start control; 500ms"}},
      {"star-delta", {"X0=1; 2345ms; X0=0", "200ms; X0=1; 5ms; X0=0; 5.3s"}},
      {"tank-pid", {"1234ms", "2s; X0=1; 1s"}},
      {"traffic-light", {"X0=1; 4321ms; X0=0", "X0=1; 5ms; X0=0; 13.2s"}},
  };
  return all;
}

/// Each is the text with one timer changed by a step: 1 in a constant, or a tenth of a TIME.
std::vector<std::string> with_timers_changed(const std::string& text) {
  static const std::regex preset(R"((OUT +T\d+ +K)(\d+)|(T#)(\d+)(M?S)|\(DripTime\))");
  std::vector<std::string> texts;
  for (std::sregex_iterator match(text.begin(), text.end(), preset), end; match != end; ++match) {
    const std::smatch& found = *match;
    for (const int step : {-1, 1}) {
      const std::string changed =
          found[1].matched ? found[1].str() + std::to_string(std::stoi(found[2]) + step)
          : found[3].matched
              ? fmt::format("T#{}MS", std::stoi(found[4]) * (found[5] == "S" ? 1000 : 1) * (10 + step) / 10)
              : fmt::format("(DripTime + {})", 30 * step);
      texts.push_back(std::string(text.begin(), found[0].first) + changed + found.suffix().str());
    }
  }
  return texts;
}

/// Returns how many changes it has tried.
int check_that_each_timer_counts(const ScratchFolder& scratch, const fs::path& folder,
                                 const std::string& scenario) {
  int changes = 0;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file() || entry.path().extension() == ".scenario") continue;
    const std::string original = read_bytes(entry.path().string());
    for (const std::string& changed : with_timers_changed(original)) {
      INFO(changed);
      scratch.write(entry.path().string(), changed);
      const std::string failure = replay_failure(scenario);
      CHECK_SAYS(failure, ": expected ");
      ++changes;
    }
    scratch.write(entry.path().string(), original);
  }
  return changes;
}

}  // namespace

TEST_CASE("a recording of each example passes, and notices a change of any timer") {
  int changes = 0;
  for (const auto& example : fs::directory_iterator(HASHIGO_SOURCE_DIR "/examples")) {
    const std::string name = example.path().filename().string();
    INFO(name);
    REQUIRE(operated_examples().contains(name));
    const ScratchFolder scratch;
    const fs::path folder = fs::path(scratch.write("line #2 水/empty.scenario", "")).parent_path();
    fs::copy(example.path(), folder, fs::copy_options::recursive);
    const auto& [before, steps] = operated_examples().at(name);
    for (const std::string_view earlier : {std::string_view("1us"), before}) {
      RecordedRun run(
          (folder / (fs::exists(folder / "project.json") ? "project.json" : "program.il")).string());
      run.play(earlier);
      run.record();
      run.play(steps);
      const std::string scenario = run.finish();
      INFO(scenario);
      CHECK(scenario.size() < 50'000);
      for (const bool skips : {true, false}) CHECK_SILENT(replay_failure(scenario, skips));
      changes += check_that_each_timer_counts(scratch, folder, scenario);
    }
  }
  CHECK(changes >= 2 * 2 * 22);
}

}  // namespace hashigo::test
