#include "scenario/playback.hpp"

#include <algorithm>
#include <functional>

#include "scenario/byte_text.hpp"
#include "scenario/condition.hpp"
#include "scenario/quoted_text.hpp"
#include "scenario/stored_values.hpp"
#include "scenario/test_run.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using Step = std::function<void()>;

constexpr std::int64_t most_pulses = std::int64_t{1} << 48;
constexpr std::size_t most_clauses = 2'000'000;

/// The clauses before a word such as "within", and the text after it, if it is there.
struct Parted {
  std::string_view clauses;
  std::optional<std::string_view> after;
};

Parted part_at(std::string_view text, std::string_view word) {
  for (const std::string_view clause : split_clauses(text)) {
    const auto start = static_cast<std::size_t>(clause.data() - text.data());
    if (clause.size() == word.size() && lower(clause) == word)
      return {text.substr(0, start), trim(text.substr(start + word.size()))};
  }
  return {text, std::nullopt};
}

/// Turns each line into a step, so that a mistake in any shows before the first is carried out.
class CommandReader {
 public:
  CommandReader(Plant& plant, TestRun& test, const TestServices& services)
      : plant_(plant), test_(test), services_(services) {}

  /// Whether a line that has been read gives names new places, so that later lines must wait until it is
  /// done.
  bool take_program_change() { return std::exchange(changes_program_, false); }

  Step read(const ScenarioLine& line) {
    using Reader = Step (CommandReader::*)(const ScenarioLine&);
    static const std::vector<std::pair<std::string, Reader>> readers{
        {"set", &CommandReader::read_set},
        {"restore", &CommandReader::read_restore},
        {"force", &CommandReader::read_force},
        {"release", &CommandReader::read_release},
        {"run", &CommandReader::read_run},
        {"stall", &CommandReader::read_stall},
        {"expect", &CommandReader::read_expect},
        {"never", &CommandReader::read_never},
        {"pulses", &CommandReader::read_pulses},
        {"encoder", &CommandReader::read_encoder},
        {"wire", &CommandReader::read_wire},
        {"send", &CommandReader::read_send},
        {"cut", &CommandReader::read_cut<true>},
        {"mend", &CommandReader::read_cut<false>},
        {"stop", &CommandReader::read_switch<&Plc::stop>},
        {"start", &CommandReader::read_switch<&Plc::start>},
        {"power-cycle", &CommandReader::read_switch<&Plc::power_cycle>},
        {"warm-reset", &CommandReader::read_switch<&Plc::warm_reset>},
        {"cold-reset", &CommandReader::read_switch<&Plc::cold_reset>},
        {"origin-reset", &CommandReader::read_switch<&Plc::origin_reset>},
        {"download", &CommandReader::read_change<true>},
        {"online-change", &CommandReader::read_change<false>},
    };
    const std::string keyword = lower(line.keyword);
    for (const auto& [name, reader] : readers) {
      if (name == keyword)
        return line.blame(line.rest, [&, chosen = reader] { return (this->*chosen)(line); });
    }
    std::vector<std::string> known{"test", "model", "scan-time", "language", "program", "clock", "encoding"};
    if (std::ranges::count(known, keyword) > 0)
      fail_at(line.location(), fmt::format("'{}' is given twice in this test: keep one", keyword));
    for (const auto& [name, reader] : readers) known.push_back(name);
    fail_at(line.locate(line.keyword),
            fmt::format("'{}' is not a command: {}", line.keyword, suggest(keyword, known)));
  }

 private:
  template <class Parse>
  static auto parse_clauses(const ScenarioLine& line, const std::vector<std::string_view>& texts,
                            Parse parse) {
    if (texts.empty()) throw Problem("'{}' needs at least one NAME=VALUE", line.keyword);
    std::vector<decltype(parse(line.rest))> clauses;
    clauses.reserve(texts.size());
    for (const auto text : texts) clauses.push_back(line.blame(text, [&] { return parse(text); }));
    return clauses;
  }

  std::vector<std::string_view> count_clauses(std::string_view text) {
    std::vector<std::string_view> texts = split_clauses(text);
    clauses_ += texts.size();
    if (clauses_ > most_clauses) throw Problem("a test can name at most {} values: split it", most_clauses);
    return texts;
  }

  Conditions parse_conditions(const ScenarioLine& line, const std::vector<std::string_view>& texts) const {
    return parse_clauses(line, texts, [&](std::string_view clause) { return Condition(plant_, clause); });
  }

  Conditions read_conditions(const ScenarioLine& line, std::string_view text) {
    return parse_conditions(line, count_clauses(text));
  }

  Step read_set(const ScenarioLine& line) {
    const auto parse = [&](std::string_view clause) { return plant_.parse_assignment(clause); };
    return [this, assignments = parse_clauses(line, count_clauses(line.rest), parse)] {
      for (const Assignment& assignment : assignments) plant_.write(assignment);
    };
  }

  Step read_restore(const ScenarioLine& line) {
    if (line.rest.empty()) throw Problem("'restore' needs at least one NAME=VALUE");
    return [this, values = StoredValues(plant_, count_clauses(line.rest))] { values.restore(plant_); };
  }

  Step read_force(const ScenarioLine& line) {
    const auto parse = [&](std::string_view clause) {
      return stimulus::Force{plant_.parse_assignment(clause)};
    };
    return [this, forces = parse_clauses(line, count_clauses(line.rest), parse)] {
      for (const stimulus::Force& force : forces) plant_.apply(force);
    };
  }

  Step read_release(const ScenarioLine& line) {
    if (line.rest.empty()) throw Problem("'release' needs the names of forced values");
    const auto parse = [&](std::string_view clause) { return plant_.resolve(clause); };
    return [this, values = parse_clauses(line, count_clauses(line.rest), parse)] {
      for (const PlantValue& value : values)
        plant_.apply(stimulus::Release{value.station, value.name.substr(value.name.find('/') + 1)});
    };
  }

  Step read_stall(const ScenarioLine& line) {
    return [this, &line, length = read_length(line.rest)] { test_.stall(line, length); };
  }

  /// "3 scans" or "1.5s".
  Length read_length(std::string_view text) const {
    const auto words = split(text, " \t");
    if (words.size() != 2 || (lower(words[1]) != "scan" && lower(words[1]) != "scans"))
      return {parse_duration(text)};
    const auto count = parse_integer(words[0]);
    if (!count || *count < 0 || *count > end_of_time / plant_.scan_time())
      throw Problem("'{}' is not a number of scans: write a whole number, such as 3 scans", words[0]);
    return {*count * plant_.scan_time(), true};
  }

  Step read_run(const ScenarioLine& line) {
    const auto words = split(line.rest, " \t");
    if (words.empty() || lower(words.front()) != "until")
      return [this, &line, length = read_length(line.rest)] { test_.run(line, length); };
    const auto [clauses, limit] = part_at(line.rest.substr(words.front().size()), "within");
    if (!limit) throw Problem("'run until' needs a limit: end the line with 'within 2s' or the like");
    return [this, &line, goal = read_conditions(line, clauses), length = read_length(*limit)] {
      if (test_.run_until(line, length, goal)) return;
      const auto [wanted, actual] = account_of(goal, plant_, false);
      test_.fail(line, fmt::format("still waiting for {}, with {}", wanted, actual));
    };
  }

  Step read_expect(const ScenarioLine& line) {
    const auto words = split(line.rest, " \t");
    const auto all = split_clauses(line.rest);
    // A variable may have the name of any of these words, but then a sign follows it.
    if (!all.empty() && all.front().find_first_of("=<>") == std::string_view::npos) {
      if (words.size() <= 2 && lower(words.front()) == "fault")
        return read_expect_fault(line, words.size() == 2 ? words.back() : "");
      if (lower(words.front()) == "warning") return read_expect_warning(line, words);
      if (words.size() > 1 && lower(words[1]).starts_with("send")) return read_expect_bytes(line, words);
      if (words.size() > 1 && lower(words[1]) == "silent") return read_expect_silence(line, words);
    }
    const auto [clauses, time] = part_at(line.rest, "for");
    if (time && time->empty()) throw Problem("'for' needs a time after it, as in 'expect Y0=1 for 2s'");
    return [this, &line, conditions = read_conditions(line, clauses),
            length = time ? std::optional(read_length(*time)) : std::nullopt] {
      length ? test_.hold(line, *length, conditions) : test_.expect(line, conditions);
    };
  }

  Step read_expect_warning(const ScenarioLine& line, const std::vector<std::string_view>& words) {
    const std::string_view quoted = words.size() > 1 ? line.rest_from(words[1]) : "";
    const auto texts = quoted.starts_with('"') ? unquoted_words(quoted) : std::vector<std::string>{};
    if (texts.size() != 1 || texts.front().empty())
      throw Problem(R"(write it like 'expect warning "a part of its text"')");
    return [this, &line, text = texts.front()] {
      const std::vector<Diagnostic> warnings = services_.warnings();
      const auto has_text = [&](const Diagnostic& one) {
        return one.message.find(text) != std::string::npos;
      };
      if (std::ranges::any_of(warnings, has_text)) return;
      test_.fail(line,
                 fmt::format(R"(expected a warning with "{}", but {})", text,
                             warnings.empty() ? "there has been no warning" : "no warning has that text"));
    };
  }

  Plant::Within read_station(std::string_view name) const {
    return name.empty() ? std::nullopt : std::optional(plant_.find_station(name));
  }

  Step read_expect_fault(const ScenarioLine& line, std::string_view name) {
    return [this, &line, only = read_station(name)] { test_.expect_fault(line, only); };
  }

  std::size_t listen(std::string_view name) {
    const std::size_t bus = plant_.find_bus(name).bus;
    plant_.buses().listen(bus);
    return bus;
  }

  std::size_t count_arrived(std::size_t bus) { return plant_.buses().count_arrived(bus, plant_.now()); }
  Bytes take_arrived(std::size_t bus, std::size_t count) {
    return plant_.buses().take_arrived(bus, count, plant_.now());
  }

  Step read_send(const ScenarioLine& line) {
    const auto words = split(line.rest, " \t");
    if (words.size() < 2) throw Problem("write it like 'send com1 01 03 10 00 00 01 crc'");
    const BusRef place = line.blame(words[0], [&] { return plant_.find_bus(words[0]); });
    return [this, place, bytes = parse_bytes(line.rest_from(words[1]))] { test_.send(place.bus, bytes); };
  }

  Step read_expect_bytes(const ScenarioLine& line, const std::vector<std::string_view>& words) {
    if (words.size() < 3 || lower(words[1]) != "sends")
      throw Problem("write it like 'expect com1 sends 01 03 02 00 05 crc within 100ms'");
    const std::string_view rest = line.rest_from(words[2]);
    const std::size_t within = lower(rest).find(" within ", rest.rfind('"') + 1);
    return [this, &line, bus = listen(words[0]), wanted = parse_bytes(rest.substr(0, within)),
            limit = within == std::string::npos ? std::nullopt
                                                : std::optional(read_length(trim(rest.substr(within + 8))))] {
      if (limit) test_.run(line, *limit, [&] { return count_arrived(bus) >= wanted.size(); });
      if (const Bytes got = take_arrived(bus, wanted.size()); got != wanted)
        test_.fail(line, fmt::format("expected {}, but it sent {}", spelt(wanted), spelt(got)));
    };
  }

  Step read_expect_silence(const ScenarioLine& line, const std::vector<std::string_view>& words) {
    if (words.size() > 2 && (words.size() == 3 || lower(words[2]) != "for"))
      throw Problem("write 'expect com1 silent' or 'expect com1 silent for 100ms'");
    return [this, &line, bus = listen(words[0]),
            length = words.size() > 2 ? std::optional(read_length(line.rest_from(words[3]))) : std::nullopt] {
      if (length) test_.run(line, *length);
      if (const Bytes got = take_arrived(bus, count_arrived(bus)); !got.empty())
        test_.fail(line, fmt::format("expected silence, but it sent {}", spelt(got)));
    };
  }

  template <bool is_cut>
  Step read_cut(const ScenarioLine& line) {
    if (line.rest.empty()) throw Problem("'{}' needs the name of a bus or a port after it", line.keyword);
    return [this, place = plant_.find_bus(line.rest)] { plant_.set_cut(place, is_cut); };
  }

  Step read_never(const ScenarioLine& line) {
    return [this, &line, conditions = read_conditions(line, line.rest)]() mutable {
      test_.forbid(line, std::move(conditions));
    };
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
    Train train{{}, count, parse_frequency(line.rest_from(words[inputs + 2]))};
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
      test_.refuse_unexpected_fault();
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
    return [this, station, changed = files.empty() ? nullptr : services_.load(station, files)] {
      test_.refuse_unexpected_fault();
      services_.retire(station);
      plant_.apply(stimulus::Reload{station, changed ? changed : plant_.plc(station).code().program});
      if (is_download) plant_.operate(&Plc::download, station);
      test_.find_values_again(
          [&](const ScenarioLine& old) { return parse_conditions(old, split_clauses(old.rest)); });
    };
  }

  Plant& plant_;
  TestRun& test_;
  const TestServices& services_;
  bool changes_program_ = false;
  std::size_t clauses_ = 0;
};

}  // namespace

void play(Plant& plant, const std::vector<ScenarioLine>& commands, const Pacing& pacing,
          const TestServices& services) {
  TestRun test(plant, pacing);
  CommandReader reader(plant, test, services);
  for (auto line = commands.begin(); line != commands.end();) {
    std::vector<Step> steps;
    for (auto next = line; next != commands.end(); ++next) {
      steps.push_back(reader.read(*next));
      if (reader.take_program_change()) break;
    }
    for (const Step& step : steps) test.carry_out(*line++, step);
  }
  test.refuse_unexpected_fault();
}

}  // namespace hashigo
