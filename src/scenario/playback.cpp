#include "scenario/playback.hpp"

#include <algorithm>
#include <functional>
#include <map>

#include "scenario/byte_text.hpp"
#include "scenario/condition.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using Conditions = std::vector<Condition>;
using Step = std::function<void()>;

/// Far enough below the limit of Duration that nothing overflows on the way there.
constexpr Duration longest_test = std::chrono::hours{100 * 8766};

constexpr std::int64_t most_pulses = std::int64_t{1} << 48;

class Player {
 public:
  Player(Plant& plant, const Pacing& pacing, const ProgramLoader& load)
      : plant_(plant), pacing_(pacing), load_(load), fast_forward_(std::in_place, plant, pacing) {}

  /// Whether a line that has been read gives names new places, so that later lines must wait until it is
  /// done.
  bool take_program_change() { return std::exchange(changes_program_, false); }

  Step read(const ScenarioLine& line) {
    using Reader = Step (Player::*)(const ScenarioLine&);
    static const std::vector<std::pair<std::string, Reader>> readers{
        {"set", &Player::read_set},
        {"force", &Player::read_force},
        {"release", &Player::read_release},
        {"run", &Player::read_run},
        {"stall", &Player::read_stall},
        {"expect", &Player::read_expect},
        {"never", &Player::read_never},
        {"pulses", &Player::read_pulses},
        {"encoder", &Player::read_encoder},
        {"wire", &Player::read_wire},
        {"send", &Player::read_send},
        {"cut", &Player::read_cut<true>},
        {"mend", &Player::read_cut<false>},
        {"stop", &Player::read_switch<&Plc::stop>},
        {"start", &Player::read_switch<&Plc::start>},
        {"power-cycle", &Player::read_switch<&Plc::power_cycle>},
        {"warm-reset", &Player::read_switch<&Plc::warm_reset>},
        {"cold-reset", &Player::read_switch<&Plc::cold_reset>},
        {"origin-reset", &Player::read_switch<&Plc::origin_reset>},
        {"download", &Player::read_change<true>},
        {"online-change", &Player::read_change<false>},
    };
    std::vector<std::string> known{"test", "model", "scan-time", "language", "program", "clock"};
    const std::string keyword = lower(line.keyword);
    if (std::find(known.begin(), known.end(), keyword) != known.end()) {
      fail_at(line.location(), fmt::format("'{}' is given twice in this test: keep one", keyword));
    }
    for (const auto& [name, reader] : readers) {
      if (name == keyword)
        return blame(line, line.rest, [&, chosen = reader] { return (this->*chosen)(line); });
      known.push_back(name);
    }
    fail_at(line.locate(line.keyword),
            fmt::format("'{}' is not a command: {}", line.keyword, suggest(keyword, known)));
  }

  void carry_out(const ScenarioLine& line, const Step& step) {
    std::vector<bool> had_fault;
    for (std::size_t station = 0; station < plant_.stations().size(); ++station)
      had_fault.push_back(has_fault(station));
    blame(line, line.rest, step);
    for (std::size_t station = 0; station < had_fault.size(); ++station) {
      if (!had_fault[station] && has_fault(station)) unexpected_faults_[station] = line.location();
    }
  }

  void refuse_unexpected_fault() const {
    for (const auto& [station, location] : unexpected_faults_) {
      fail_at(location, fmt::format("{} faulted, and the test does not 'expect fault'", called(station)));
    }
  }

 private:
  struct Never {
    Conditions conditions;
    const ScenarioLine* line;
  };

  template <class Action>
  static std::invoke_result_t<Action> blame(const ScenarioLine& line, std::string_view part,
                                            const Action& action) {
    try {
      return action();
    } catch (const Problem& problem) {
      fail_at(line.locate(part), problem.what());
    }
  }

  template <class Parse>
  static auto read_clauses(const ScenarioLine& line, std::string_view text, Parse parse) {
    std::vector<decltype(parse(text))> clauses;
    for (const auto clause : split_clauses(text))
      clauses.push_back(blame(line, clause, [&] { return parse(clause); }));
    if (clauses.empty()) throw Problem("'{}' needs at least one NAME=VALUE", line.keyword);
    return clauses;
  }

  Conditions read_conditions(const ScenarioLine& line, std::string_view text) const {
    return read_clauses(line, text, [&](std::string_view clause) { return Condition(plant_, clause); });
  }

  Step read_set(const ScenarioLine& line) {
    const auto parse = [&](std::string_view clause) { return plant_.parse_assignment(clause); };
    return [this, assignments = read_clauses(line, line.rest, parse)] {
      for (const Assignment& assignment : assignments) plant_.write(assignment);
    };
  }

  Step read_force(const ScenarioLine& line) {
    const auto parse = [&](std::string_view clause) {
      return stimulus::Force{plant_.parse_assignment(clause)};
    };
    return [this, forces = read_clauses(line, line.rest, parse)] {
      for (const stimulus::Force& force : forces) plant_.apply(force);
    };
  }

  Step read_release(const ScenarioLine& line) {
    if (line.rest.empty()) throw Problem("'release' needs the names of forced values");
    const auto parse = [&](std::string_view clause) { return plant_.resolve(clause); };
    return [this, values = read_clauses(line, line.rest, parse)] {
      for (const PlantValue& value : values)
        plant_.apply(stimulus::Release{value.station, value.name.substr(value.name.find('/') + 1)});
    };
  }

  Step read_stall(const ScenarioLine& line) {
    return [this, end = read_length(line.rest)] {
      if (end() > longest_test) throw Problem("a test can last at most 100 years");
      plant_.skip_until(end());
      stopped_at_scan_ = false;
    };
  }

  /// "3 scans" or "1.5s", as a function that gives the moment at which it ends if it starts now.
  std::function<Duration()> read_length(std::string_view text) {
    const auto words = split(text, " \t");
    if (words.size() != 2 || (lower(words[1]) != "scan" && lower(words[1]) != "scans")) {
      return [this, length = parse_duration(text)] {
        return (stopped_at_scan_ ? plant_.next_scan() : plant_.now()) + length;
      };
    }
    const auto count = parse_integer(words[0]);
    if (!count || *count < 0 || *count > longest_test / plant_.scan_time()) {
      throw Problem("'{}' is not a number of scans: write a whole number, such as 3 scans", words[0]);
    }
    return [this, scans = *count] { return plant_.next_scan() + scans * plant_.scan_time(); };
  }

  Step read_run(const ScenarioLine& line) {
    const auto words = split(line.rest, " \t");
    if (words.empty() || lower(words.front()) != "until") {
      return [this, &line, end = read_length(line.rest)] { run(line, end(), nullptr); };
    }
    const auto within =
        std::find_if(words.begin(), words.end(), [](auto word) { return lower(word) == "within"; });
    if (within == words.end())
      throw Problem("'run until' needs a limit: end the line with 'within 2s' or the like");
    const auto after = [](std::string_view word) { return word.data() + word.size(); };
    const std::string_view limit = trim({after(*within), after(line.rest)});
    return [this, &line, goal = read_conditions(line, {after(words.front()), within->data()}),
            end = read_length(limit)] {
      watch(goal);
      if (run(line, end(), [&] { return all_hold(goal); })) return;
      fail(line.location(),
           fmt::format("still waiting for {}, with {}", wanted(goal, false), actual(goal, false)));
    };
  }

  Step read_expect(const ScenarioLine& line) {
    const auto words = split(line.rest, " \t");
    if (!words.empty() && words.size() <= 2 && lower(words.front()) == "fault")
      return read_expect_fault(line, words.size() == 2 ? words.back() : "");
    if (words.size() > 1 && lower(words[1]).starts_with("send")) return read_expect_bytes(line, words);
    if (words.size() > 1 && lower(words[1]) == "silent") return read_expect_silence(line, words);
    return [this, &line, conditions = read_conditions(line, line.rest)] {
      if (all_hold(conditions)) return;
      fail(line.location(),
           fmt::format("expected {}, but {}", wanted(conditions, false), actual(conditions, false)));
    };
  }

  Plant::Within read_station(std::string_view name) const {
    return name.empty() ? std::nullopt : std::optional(plant_.find_station(name));
  }

  Step read_expect_fault(const ScenarioLine& line, std::string_view name) {
    return [this, &line, only = read_station(name)] {
      if (only ? !has_fault(*only) : plant_.count_faults() == 0)
        fail(line.location(),
             fmt::format("expected a fault, but {} has none", only ? called(*only) : "the PLC"));
      std::erase_if(unexpected_faults_,
                    [&](const auto& entry) { return only.value_or(entry.first) == entry.first; });
    };
  }

  /// From a word of a line to its end.
  static std::string_view rest_from(const ScenarioLine& line, std::string_view word) {
    return {word.data(), line.rest.data() + line.rest.size()};
  }

  std::size_t listen(std::string_view name) {
    const std::size_t bus = plant_.find_bus(name).bus;
    plant_.buses().listen(bus);
    return bus;
  }

  Bytes& arrived(std::size_t bus) { return plant_.buses().arrived(bus, plant_.now()); }

  Step read_send(const ScenarioLine& line) {
    const auto words = split(line.rest, " \t");
    if (words.size() < 2) throw Problem("write it like 'send com1 01 03 10 00 00 01 crc'");
    const BusRef place = blame(line, words[0], [&] { return plant_.find_bus(words[0]); });
    return [this, place, bytes = parse_bytes(rest_from(line, words[1]))] { plant_.send(place.bus, bytes); };
  }

  Step read_expect_bytes(const ScenarioLine& line, const std::vector<std::string_view>& words) {
    if (words.size() < 3 || lower(words[1]) != "sends")
      throw Problem("write it like 'expect com1 sends 01 03 02 00 05 crc within 100ms'");
    const std::string_view rest = rest_from(line, words[2]);
    const std::size_t within = lower(rest).find(" within ", rest.rfind('"') + 1);
    return [this, &line, bus = listen(words[0]), wanted = parse_bytes(rest.substr(0, within)),
            end = within == std::string::npos ? nullptr : read_length(trim(rest.substr(within + 8)))] {
      if (end) run(line, end(), [&] { return arrived(bus).size() >= wanted.size(); });
      Bytes& all = arrived(bus);
      const Bytes got(all.begin(), all.begin() + std::min(std::ssize(all), std::ssize(wanted)));
      all.erase(all.begin(), all.begin() + std::ssize(got));
      if (got != wanted)
        fail(line.location(), fmt::format("expected {}, but it sent {}", spelt(wanted), spelt(got)));
    };
  }

  Step read_expect_silence(const ScenarioLine& line, const std::vector<std::string_view>& words) {
    if (words.size() > 2 && (words.size() == 3 || lower(words[2]) != "for"))
      throw Problem("write 'expect com1 silent' or 'expect com1 silent for 100ms'");
    return [this, &line, bus = listen(words[0]),
            end = words.size() > 2 ? read_length(rest_from(line, words[3])) : nullptr] {
      if (end) run(line, end(), nullptr);
      if (const Bytes& got = arrived(bus); !got.empty())
        fail(line.location(), fmt::format("expected silence, but it sent {}", spelt(got)));
    };
  }

  template <bool is_cut>
  Step read_cut(const ScenarioLine& line) {
    if (line.rest.empty()) throw Problem("'{}' needs the name of a bus or a port after it", line.keyword);
    return [this, place = plant_.find_bus(line.rest)] { plant_.set_cut(place, is_cut); };
  }

  Step read_never(const ScenarioLine& line) {
    return [this, never = Never{read_conditions(line, line.rest), &line}] { nevers_.push_back(never); };
  }

  struct Train {
    std::vector<Terminal> inputs;
    std::int64_t count;
    double frequency;
  };

  /// Some inputs, a count, "at" and a frequency.
  Train read_train(const ScenarioLine& line, std::size_t inputs, std::string_view example) const {
    const auto words = split(line.rest, " \t");
    const std::int64_t count =
        words.size() > inputs + 2 ? parse_integer(words[inputs]).value_or(endless) : endless;
    if (count > most_pulses || count < (inputs == 1 ? 0 : -most_pulses) || lower(words[inputs + 1]) != "at") {
      throw Problem("write it like '{}'", example);
    }
    Train train{{}, count, parse_frequency({words[inputs + 2].data(), line.rest.data() + line.rest.size()})};
    for (std::size_t i = 0; i < inputs; ++i)
      train.inputs.push_back(plant_.terminal(words[i], DeviceKind::input));
    return train;
  }

  Step read_pulses(const ScenarioLine& line) {
    return [this, train = read_train(line, 1, "pulses X0 1000 at 10kHz")] {
      plant_.send_pulses(train.inputs[0], train.count, train.frequency);
    };
  }

  Step read_encoder(const ScenarioLine& line) {
    return [this, train = read_train(line, 2, "encoder X0 X1 -500 at 10kHz")] {
      plant_.turn_encoder(train.inputs[0], train.inputs[1], train.count, train.frequency);
    };
  }

  Step read_wire(const ScenarioLine& line) {
    const auto words = split(line.rest, " \t");
    if (words.size() != 2) throw Problem("write it like 'wire Y0 X0'");
    return [this, output = plant_.terminal(words[0], DeviceKind::output),
            input = plant_.terminal(words[1], DeviceKind::input)] { plant_.add_wire(output, input); };
  }

  template <void (Plc::*action)()>
  Step read_switch(const ScenarioLine& line) {
    return [this, only = read_station(line.rest)] {
      refuse_unexpected_fault();
      plant_.operate(action, only);
    };
  }

  /// The PLC's name, if there are several, and then any files.
  template <bool is_download>
  Step read_change(const ScenarioLine& line) {
    const bool is_named = plant_.stations().size() > 1;
    const std::string_view name = is_named ? line.rest.substr(0, line.rest.find_first_of(" \t")) : "";
    if (is_named && name.empty()) throw Problem("'{}' needs the name of a PLC after it", line.keyword);
    const std::size_t station = read_station(name).value_or(0);
    const std::string_view files = trim(line.rest.substr(name.size()));
    changes_program_ = !files.empty();
    return [this, station, changed = files.empty() ? nullptr : load_(station, files)] {
      refuse_unexpected_fault();
      plant_.apply(stimulus::Reload{station, changed ? changed : plant_.plc(station).code().program});
      if (is_download) plant_.operate(&Plc::download, station);
      fast_forward_.emplace(plant_, pacing_);
      for (Never& never : nevers_) never.conditions = read_conditions(*never.line, never.line->rest);
    };
  }

  /// False if it reached `end`; true if the goal, which may be null, or a fault came first.
  bool run(const ScenarioLine& line, Duration end, const std::function<bool()>& goal) {
    if (end > longest_test) fail_at(line.location(), "a test can last at most 100 years");
    const auto is_over = [&, faults = plant_.count_faults()] {
      return plant_.count_faults() != faults || (goal && goal());
    };
    if (is_over()) return true;
    for (const Never& never : nevers_) watch(never.conditions);
    stopped_at_scan_ = fast_forward_->scan_until(end, [&] {
      for (const Never& never : nevers_) {
        if (!all_hold(never.conditions)) continue;
        fail(never.line->location(), fmt::format("{} must never hold, but {}", wanted(never.conditions, true),
                                                 actual(never.conditions, true)));
      }
      return is_over();
    });
    if (stopped_at_scan_) return true;
    plant_.run_until(end);
    return is_over();
  }

  bool has_fault(std::size_t station) const {
    return plant_.stations()[station].plc.state().mode == Mode::fault;
  }

  std::string called(std::size_t station) const {
    return plant_.stations().size() == 1 ? "the PLC" : plant_.stations()[station].name;
  }

  bool all_hold(const Conditions& conditions) const {
    return std::all_of(conditions.begin(), conditions.end(),
                       [&](const Condition& one) { return one.holds(plant_); });
  }

  void watch(const Conditions& conditions) {
    for (const Condition& condition : conditions) fast_forward_->watch(condition.value());
  }

  /// Those of the conditions that hold, or those that do not.
  template <class Describe>
  std::string describe(const Conditions& conditions, bool holding, Describe describe_one) const {
    std::string text;
    for (const Condition& condition : conditions) {
      if (condition.holds(plant_) == holding) text += (text.empty() ? "" : " ") + describe_one(condition);
    }
    return text;
  }

  std::string wanted(const Conditions& conditions, bool holding) const {
    return describe(conditions, holding, [](const Condition& one) { return one.text(); });
  }

  std::string actual(const Conditions& conditions, bool holding) const {
    return describe(conditions, holding, [&](const Condition& one) { return one.actual(plant_); });
  }

  std::string timed(std::string_view message) const {
    return fmt::format("at {}: {}", format_duration(plant_.now()), message);
  }

  [[noreturn]] void fail(const Location& location, std::string_view message) const {
    fail_at(location, timed(message));
  }

  Plant& plant_;
  const Pacing& pacing_;
  const ProgramLoader& load_;
  /// A change of program makes it anew.
  std::optional<FastForward> fast_forward_;
  bool changes_program_ = false;
  /// The clock waits at the scan that met a goal, since the goal may be gone by the next. The next run
  /// is still timed from that scan's end.
  bool stopped_at_scan_ = false;
  std::vector<Never> nevers_;
  /// By station, the line at which it faulted.
  std::map<std::size_t, Location> unexpected_faults_;
};

}  // namespace

void play(Plant& plant, const std::vector<ScenarioLine>& commands, const Pacing& pacing,
          const ProgramLoader& load) {
  Player player(plant, pacing, load);
  std::vector<Step> steps;
  steps.reserve(commands.size());
  for (std::size_t done = 0; done < commands.size();) {
    while (steps.size() < commands.size()) {
      steps.push_back(player.read(commands[steps.size()]));
      if (player.take_program_change()) break;
    }
    for (; done < steps.size(); ++done) player.carry_out(commands[done], steps[done]);
  }
  player.refuse_unexpected_fault();
}

}  // namespace hashigo
