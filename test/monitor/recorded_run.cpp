#include "monitor/recorded_run.hpp"

#include "language/files/listing.hpp"
#include "plant/value_list.hpp"
#include "scenario/quoted_text.hpp"
#include "scenario/test_runner.hpp"
#include "text/spelling.hpp"

namespace hashigo::test {
namespace {

Loaded loaded_to_run(const std::string& path) {
  Loaded loaded = load_plant(files::read_program_files({path}, ""),
                             {.true_time = parse_date_time("2031-05-06 07:08:09.123456789")});
  if (!loaded.plant) throw Problem("{}", loaded.diagnostics.render());
  return loaded;
}

}  // namespace

RecordedRun::RecordedRun(const std::string& path) : loaded(loaded_to_run(path)), path_(path) {
  plant.set_witness(this);
}

void RecordedRun::play(std::string_view steps) {
  const std::map<std::string_view, void (Plc::*)()> switches{
      {"stop", &Plc::stop}, {"start", &Plc::start}, {"power-cycle", &Plc::power_cycle}};
  for (const std::string_view step : split_values(steps, ";")) {
    const auto words = split_values(step, " ");
    if (const auto found = switches.find(words[0]); found != switches.end()) {
      plant.apply(stimulus::Operation{words.size() > 1 ? plant.find_station(words[1]) : 0, found->second});
    } else if (words[0] == "force") {
      plant.apply(stimulus::Force{plant.parse_assignment(words[1])});
    } else if (words[0] == "release") {
      plant.apply(stimulus::Release{0, std::string(words[1])});
    } else if (words[0] == "stall") {
      plant.apply(stimulus::Stall{plant.next_scan() + parse_duration(words[1])});
    } else if (step.find('=') != std::string_view::npos) {
      for (const std::string_view one : words) plant.apply(stimulus::Write{plant.parse_assignment(one)});
    } else {
      for (const Duration end = plant.next_scan() + parse_duration(words[0]); plant.next_scan() < end;)
        plant.scan();
    }
  }
}

void RecordedRun::record() {
  monitor::Recorder started(loaded, fmt::format("program {}\n", path_in_scenario(path_)));
  recorder_.emplace(std::move(started));
}

std::string RecordedRun::finish() {
  std::string scenario = recorder_->finish();
  recorder_.reset();
  return scenario;
}

void RecordedRun::before_scan() {
  if (recorder_) recorder_->before_scan();
}

void RecordedRun::after_scan() {
  history.after_scan();
  if (recorder_) recorder_->after_scan();
}

void RecordedRun::before_stimulus(std::optional<std::size_t> served) {
  if (recorder_) recorder_->before_stimulus(served);
}

void RecordedRun::note(const Stimulus& stimulus) {
  history.note(stimulus);
  if (recorder_) recorder_->note(stimulus);
}

std::string replay_failure(const std::string& scenario, bool skips) {
  const auto tests = read_scenario(std::make_shared<const Source>("recording.scenario", scenario));
  return run_test(tests.front(), {.pacing = {skips}}).failure;
}

}  // namespace hashigo::test
