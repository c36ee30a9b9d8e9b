#include "monitor/recorder.hpp"

#include <algorithm>

#include "monitor/recording_start.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

using namespace std::chrono_literals;

/// A value is followed for as long as it changes less often than once in `interval`, apart from a burst.
struct Allowance {
  Duration interval;
  int burst;
};

Allowance allowance_of(RecordedValue::Kind kind) {
  switch (kind) {
    case RecordedValue::Kind::output: return {25ms, 20};
    case RecordedValue::Kind::bit: return {100ms, 8};
    case RecordedValue::Kind::word: break;
  }
  return {250ms, 3};
}

/// Busy values are checked once a second, and in a long recording less and less often.
Duration check_interval(Duration length) { return std::max<Duration>(1s, length / 30s * 1s); }

std::string_view command_for(void (Plc::*action)()) {
  if (action == &Plc::stop) return "stop";
  if (action == &Plc::start) return "start";
  if (action == &Plc::warm_reset) return "warm-reset";
  if (action == &Plc::cold_reset) return "cold-reset";
  return action == &Plc::origin_reset ? "origin-reset" : "power-cycle";
}

}  // namespace

Recorder::Recorder(Loaded& loaded, const std::string& settings)
    : Recorder(*loaded.plant, restart_as_test(loaded, settings)) {}

Recorder::Recorder(Plant& plant, std::string start)
    : plant_(plant),
      recording_(std::move(start), plant),
      started_at_(plant.now()),
      written_until_(started_at_),
      next_check_(started_at_ + check_interval({})),
      has_faulted_(plant.stations().size()) {
  for (const auto& [value, kind, is_result, is_count] : recording_.values()) {
    if (is_count) counts_.push_back(tracks_.size());
    finder_.add(plant, value, tracks_.size());
    const std::string text = value.format(plant.read(value));
    tracks_.push_back({text, text});
  }
}

void Recorder::look(bool is_stimulus) {
  // One that is not due to scan lags behind, and a test may see it sooner or later.
  for (std::size_t station = 0; station < has_faulted_.size() && has_faulted_.size() > 1; ++station)
    plant_.station(station);
  for (const auto* values : {&finder_.take_changed(plant_), &std::as_const(counts_)}) {
    for (const std::size_t index : *values) {
      const PlantValue& value = recording_.values()[index].value;
      std::string text = value.format(plant_.read(value));
      if (text == tracks_[index].text) continue;
      tracks_[index].text = std::move(text);
      note_change(index, is_stimulus);
    }
  }
}

void Recorder::note_change(std::size_t value, bool is_stimulus) {
  Track& track = tracks_[value];
  const auto [interval, burst] = allowance_of(recording_.values()[value].kind);
  if (busy_.contains(value)) {
    track.rested_at = plant_.now() + burst * interval;
  } else if (is_stimulus) {
    recording_.note_value(value, track.written = track.text);
  } else {
    track.rested_at = std::max(track.rested_at, plant_.now()) + interval;
    changed_.insert(value);
  }
}

void Recorder::catch_up() {
  const Duration time = plant_.now() - std::exchange(written_until_, plant_.now());
  if (!std::exchange(has_open_scan_, false))
    return recording_.add_hold(time, {changed_.begin(), changed_.end()});
  add("run " + (time == plant_.scan_time() ? "1 scan" : format_duration(time)));
}

void Recorder::write_changes(bool checks_busy_values) {
  catch_up();
  expect_new_faults();
  std::set<std::size_t> checked;
  for (const std::size_t value : std::exchange(changed_, {})) {
    Track& track = tracks_[value];
    const auto [interval, burst] = allowance_of(recording_.values()[value].kind);
    const bool is_busy = track.rested_at > plant_.now() + burst * interval;
    if (is_busy) busy_.insert(value);
    if (std::exchange(track.written, track.text) != track.text) checked.insert(value);
    checks_busy_values = checks_busy_values || recording_.values()[value].kind == RecordedValue::Kind::output;
    recording_.note_value(value, is_busy ? std::nullopt : std::optional(track.text));
  }
  for (const std::size_t value : std::set(busy_)) {
    Track& track = tracks_[value];
    const bool has_rested = track.rested_at <= plant_.now();
    if (has_rested || checks_busy_values) checked.insert(value);
    if (!has_rested) continue;
    busy_.erase(value);
    recording_.note_value(value, track.written = track.text);
  }
  if (checks_busy_values || busy_.empty())
    next_check_ = plant_.now() + check_interval(plant_.now() - started_at_);
  std::vector<std::string> clauses;
  for (const std::size_t value : checked)
    clauses.push_back(recording_.values()[value].value.name + '=' + tracks_[value].text);
  recording_.add_lines(command_lines("expect", clauses));
}

bool Recorder::has_new_fault() const {
  return plant_.count_faults() > static_cast<std::size_t>(std::ranges::count(has_faulted_, true));
}

void Recorder::expect_new_faults() {
  std::string lines;
  for (std::size_t station = 0; station < has_faulted_.size(); ++station) {
    const bool is_faulty = plant_.stations()[station].plc.state().mode == Mode::fault;
    if (is_faulty && !has_faulted_[station]) lines += fmt::format("  expect fault{}\n", whose(station));
    has_faulted_[station] = is_faulty;
  }
  // A fault ends a run at its scan, and the second line brings the clock to the next.
  if (!lines.empty()) recording_.add_lines(lines + "  run 0s\n");
}

void Recorder::before_scan() {
  const std::vector<Assignment> due = plant_.scheduled_for_next_scan();
  const bool is_check_due = !busy_.empty() && plant_.next_scan() >= next_check_;
  if (recording_.has_ended() || !(has_open_scan_ || is_check_due || !due.empty())) return;
  plant_.run_until(plant_.next_scan());
  look(false);
  write_changes(is_check_due);
  for (const auto& [target, value] : due) add(fmt::format("set {}={}", target.name, target.format(value)));
  has_open_scan_ = !due.empty();
}

void Recorder::after_scan() {
  if (recording_.has_ended()) return;
  look(false);
  if (has_open_scan_ || (changed_.empty() && !has_new_fault())) return;
  catch_up();
  has_open_scan_ = true;
}

void Recorder::move_to_next_scan() {
  if (plant_.now() < plant_.next_scan()) plant_.apply(stimulus::Wait{plant_.next_scan()});
  look(false);
}

void Recorder::before_stimulus(std::optional<std::size_t> served) {
  if (recording_.has_ended()) return;
  move_to_next_scan();
  stimulus_time_ = plant_.now();
  if (has_open_scan_ || !changed_.empty() || has_new_fault()) write_changes(false);
  if (!served) return;
  const Plc& plc = plant_.stations()[*served].plc;
  before_request_.assign(plc.state().memory.at(0), plc.state().memory.at(0) + plc.model().memory.size());
}

void Recorder::note(const Stimulus& stimulus) {
  if (recording_.has_ended() || std::holds_alternative<stimulus::Wait>(stimulus)) return;
  write_stimulus(stimulus);
  if (recording_.has_ended()) return;
  look(true);
  expect_new_faults();
}

void Recorder::write_stimulus(const Stimulus& stimulus) {
  using namespace stimulus;
  const auto act = [&](const std::string& line) { add_action("  " + line + '\n'); };
  const auto assign = [&](std::string_view command, const Assignment& one) {
    act(fmt::format("{} {}={}", command, one.target.name, one.target.format(one.value)));
  };
  std::visit(
      Overloaded{
          [&](const Write& one) { assign("set", one); },
          [&](const stimulus::Force& one) { assign("force", one); },
          [&](const Release& one) { act("release " + plant_.full_name(one.station, one.name)); },
          [&](const Operation& one) { act(std::string(command_for(one.action)) + whose(one.station)); },
          [&](const Request& one) { write_request(one); },
          [&](const Characters& one) {
            if (one.read_only)
              remark_once("The PLC refused writes from this line, which it does not do in a test.");
            act(fmt::format("send {} {}", one.name, hex_dump(one.bytes)));
          },
          [&](const Delivery& /*one*/) {
            remark_once("A packet came from the network, which a test cannot repeat.");
          },
          [&](const Stall& /*one*/) {
            remark_once(
                "At each stall the PC fell behind. A timer that ran out then is not checked to the scan.");
            act("stall " + format_duration(plant_.now() - stimulus_time_));
            written_until_ = plant_.now();
          },
          [&](const Wait& /*one*/) {},
          [&](const auto& /*other*/) {
            add_action("");
            recording_.end("the program was changed");
          },
      },
      stimulus);
}

void Recorder::write_request(const stimulus::Request& request) {
  // The hardware must notice it now, as it does each `set`.
  plant_.apply(stimulus::Wait{plant_.now()});
  const Plc& plc = plant_.stations()[request.station].plc;
  const Model& model = plc.model();
  const auto has_changed = [&](Offset offset) {
    return before_request_[offset] != *plc.state().memory.at(offset);
  };
  std::vector<std::string> clauses;
  for (Offset offset = request.written.offset; offset < request.written.end(); ++offset) {
    const auto device = has_changed(offset) ? model.address_at(offset) : std::nullopt;
    if (!device || device->area->use == Area::Use::spare) continue;
    const PlantValue value = plant_.resolve(device->name(), request.station);
    if (!terminal_under(model, value)) clauses.push_back(setting_of(plant_, value));
    offset = value.extent().end() - 1;
  }
  for (Offset input = 0; input < model.inputs.size; ++input) {
    if (has_changed(model.terminals.offset + input))
      clauses.push_back(
          setting_of(plant_, plant_.resolve(model.name_at(model.inputs.offset + input), request.station)));
  }
  std::string lines = command_lines("set", clauses);
  if (request.remote != Remote::none)
    lines +=
        fmt::format("  {}{}\n", request.remote == Remote::run ? "start" : "stop", whose(request.station));
  if (!lines.empty()) add_action(std::move(lines));
}

void Recorder::add_action(std::string lines) {
  recording_.add_hold(stimulus_time_ - std::exchange(written_until_, stimulus_time_), {});
  recording_.add_lines(std::move(lines));
}

void Recorder::remark_once(const std::string& text) {
  if (remarks_.insert(text).second) add_action("  # " + text + '\n');
}

std::string Recorder::whose(std::size_t station) const {
  return plant_.stations().size() > 1 ? ' ' + plant_.stations()[station].name : "";
}

std::string Recorder::finish() {
  if (!recording_.has_ended()) {
    move_to_next_scan();
    write_changes(true);
    recording_.add_unchanged_results();
  }
  return recording_.text();
}

}  // namespace hashigo::monitor
