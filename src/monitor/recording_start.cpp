#include "monitor/recording_start.hpp"

#include <algorithm>
#include <cmath>

#include "engine/latches.hpp"
#include "monitor/named_values.hpp"
#include "monitor/recording.hpp"
#include "plant/new_plant.hpp"
#include "scenario/playback.hpp"
#include "text/encoding.hpp"

namespace hashigo::monitor {
namespace {

using namespace std::chrono_literals;

/// A restart clears what was set at the start, unless it is latched or lies outside the PLC's memory.
bool is_lost_in_restart(const Program& program, const PlantValue& value) {
  const auto holds = [&](Extent extent) { return extent.contains(value.offset); };
  return !value.is_outside && !holds(program.model->inputs) && !holds(program.model->input_image.bytes) &&
         std::ranges::none_of(program.latched, holds);
}

bool is_nan(const Number& value) {
  return std::holds_alternative<double>(value) && std::isnan(std::get<double>(value));
}

/// A copy of the plant after a power cut: the values that the test must start with.
Plant restarted_copy(const Loaded& loaded) {
  Plant plant = *loaded.plant;
  plant.run_until(plant.next_scan());
  plant.operate(&Plc::power_cycle);
  for (const Assignment& preset : loaded.presets) {
    const auto target = plant.find_again(preset.target);
    if (target && is_lost_in_restart(plant.plc(target->station).program(), *target))
      plant.write({*target, preset.value});
  }
  return plant;
}

/// Keeps the time that its calendar shows, but changes the true time from which its stored offset counts.
void set_true_clock(Plc& plc, const Calendar& like) {
  const DateTime shown = plc.state().calendar.time_at(plc.now());
  plc.set_true_time(like.time_at(plc.now()) - like.offset());
  plc.set_calendar(shown);
}

/// What the first PLC's calendar would have shown at the PLC time 0, if a scenario can say that.
DateTime clock_for(const Plant& plant) {
  const DateTime origin = plant.plc().state().calendar.time_at({});
  const std::chrono::year year =
      std::chrono::year_month_day{std::chrono::floor<std::chrono::days>(origin)}.year();
  return year >= 2000y && year <= 2099y ? origin : Calendar{}.time_at({});
}

/// Writes the lines that turn a new plant into the wanted one, and plays each on it at once.
class StartWriter {
 public:
  StartWriter(Plant& plant, const Plant& wanted) : plant_(plant), wanted_(wanted) {}

  std::string write() && {
    // The switches of an axis have the wait to pass their input filters.
    add(command_lines("set", gather(&StartWriter::surroundings)));
    wait_until(wanted_.now());
    for (const auto& [command, find] : {std::pair{"set", &StartWriter::process_values},
                                        {"set", &StartWriter::named_values},
                                        {"restore", &StartWriter::stored_values},
                                        {"force", &StartWriter::forces}})
      add(command_lines(command, gather(find)));
    return std::move(text_);
  }

 private:
  using Clauses = std::vector<std::string>;

  void add(const std::string& lines) {
    if (lines.empty()) return;
    text_ += lines;
    if (text_.size() > longest_recording / 2)
      throw Problem("its latched values would take more than {} MB of the scenario: make a cold reset first",
                    longest_recording >> 21U);
    const auto source = std::make_shared<const Source>("the recording", "test start\n" + lines,
                                                       std::vector<LineNumber>{}, utf8);
    play(plant_, read_scenario(source).front().commands, {}, {});
  }

  /// Clock relays, PLCs of different scan times and polled modules all take their phase from the PLC time.
  /// Each PLC scans once, in STOP, so that processes and values that were set for later catch up.
  void wait_until(Duration time) {
    Duration longest{};
    for (const Station& station : plant_.stations()) longest = std::max(longest, station.plc.scan_time());
    std::string lines =
        "  # Starts at the PLC time of the recording, with the values that the restart kept.\n  stop\n";
    constexpr Duration longest_stall = 10 * 8766h;
    for (Duration left = time - longest; left > Duration{}; left -= longest_stall)
      lines += fmt::format("  stall {}\n", format_duration(std::min(left, longest_stall)));
    add(lines + fmt::format("  run {}\n  power-cycle\n", format_duration(std::min(time, longest))));
  }

  Clauses gather(void (StartWriter::*find)(std::size_t, Clauses&) const) const {
    Clauses clauses;
    for (std::size_t station = 0; station < plant_.stations().size(); ++station)
      (this->*find)(station, clauses);
    return clauses;
  }

  void add_if_different(const PlantValue& value, Clauses& clauses) const {
    const std::string wanted = setting_of(wanted_, value);
    if (!value.is_read_only && wanted != setting_of(plant_, value)) clauses.push_back(wanted);
  }

  void add_outside_values(std::size_t station, bool of_processes, Clauses& clauses) const {
    const Station& own = plant_.stations()[station];
    for (const PlantValue& value : own.outside_values()) {
      const bool is_of_process = std::ranges::count(own.processes(), value.offset, &Process::value) > 0;
      if (is_of_process == of_processes) add_if_different(plant_.resolve(value.name, station), clauses);
    }
  }

  void surroundings(std::size_t station, Clauses& clauses) const {
    add_outside_values(station, false, clauses);
  }
  void process_values(std::size_t station, Clauses& clauses) const {
    add_outside_values(station, true, clauses);
  }

  void named_values(std::size_t station, Clauses& clauses) const {
    const Station& own = plant_.stations()[station];
    const Model& model = own.plc.model();
    // They come last, since "nan" does not say all the bits that it may share with them.
    Clauses exact;
    for (const std::string& name :
         names_that_differ(own.plc.program(), own.plc.state().memory, wanted_.plc(station).state().memory)) {
      const PlantValue value = plant_.resolve(name, station);
      const Special* special = value.address.device == nullptr ? nullptr : model.special(value.address);
      const auto is_its = [&](const Process& process) { return process.to.offset() == value.offset; };
      if (!terminal_under(model, value) && (special == nullptr || !special->read_only) &&
          std::ranges::none_of(own.processes(), is_its))
        add_if_different(value, is_nan(wanted_.read(value)) ? clauses : exact);
    }
    clauses.insert(clauses.end(), exact.begin(), exact.end());
    for (Offset input = 0; input < model.inputs.size; ++input) {
      const Offset terminal = model.terminals.offset + input;
      if (*own.plc.state().memory.at(terminal) != *wanted_.plc(station).state().memory.at(terminal) &&
          !own.is_driven(static_cast<int>(input)))
        add_if_different(plant_.resolve(model.name_at(model.inputs.offset + input), station), clauses);
    }
  }

  /// What is latched but has no name of its own, or is more exact than `set` can say.
  void stored_values(std::size_t station, Clauses& clauses) const {
    const Latches present = latches_of(plant_.plc(station));
    const Latches wanted = latches_of(wanted_.plc(station));
    for (std::size_t place = 0; place < wanted.size(); ++place) {
      const LatchedArea& area = wanted[place];
      if (area.data == present[place].data) continue;
      for (int i = 0; i < area.count(); ++i) {
        const std::string text = area.text_of(i);
        if (text != present[place].text_of(i))
          clauses.push_back(fmt::format("{}={}", plant_.full_name(station, area.name_of(i)), text));
      }
    }
  }

  void forces(std::size_t station, Clauses& clauses) const {
    for (const auto& [target, value] : wanted_.plc(station).forces())
      clauses.push_back(fmt::format("{}={}", plant_.full_name(station, target.name), target.format(value)));
  }

  Plant& plant_;
  const Plant& wanted_;
  std::string text_;
};

}  // namespace

std::string restart_as_test(Loaded& loaded, const std::string& settings) try {
  Plant& running = *loaded.plant;
  const std::size_t stations = running.stations().size();
  const DateTime clock = clock_for(running);
  Plant wanted = restarted_copy(loaded);
  for (std::size_t station = 0; station < stations; ++station) set_true_clock(wanted.plc(station), {});

  const auto fresh = std::make_shared<Plant>(new_plant(loaded, clock));
  const std::string lines = StartWriter(*fresh, wanted).write();
  for (std::size_t station = 0; station < stations; ++station)
    set_true_clock(fresh->plc(station), running.plc(station).state().calendar);
  running.apply(stimulus::Restart{fresh});
  return fmt::format(
      "# Recorded in the monitor. Each 'expect' is what the program did then.\n{}clock {}.{:09}\n\ntest a "
      "recording\n{}",
      settings, format_date_time(clock), clock.time_since_epoch() % 1s / 1ns, lines);
} catch (const FileError& error) {
  throw Problem("a test could not start as the PLC is now: {}", error.diagnostic().message);
}

std::optional<Offset> terminal_under(const Model& model, const PlantValue& value) {
  const Extent place = value.extent();
  if (value.is_outside) return std::nullopt;
  if (model.inputs.contains(place.offset))
    return model.terminals.offset + (place.offset - model.inputs.offset);
  const Extent image{model.input_image.bytes.offset, model.input_image.terminals / 8};
  if (!image.contains(place.offset) || place.end() > image.end()) return std::nullopt;
  return model.terminals.offset + 8 * (place.offset - image.offset) + value.bits % 8;
}

std::string setting_of(const Plant& plant, const PlantValue& value) {
  const Plc& plc = plant.plc(value.station);
  const auto terminal = value.type == Type::bit ? terminal_under(plc.model(), value) : std::nullopt;
  return fmt::format(
      "{}={}", value.name,
      value.format(terminal ? std::int64_t{*plc.state().memory.at(*terminal)} : plant.read(value)));
}

}  // namespace hashigo::monitor
