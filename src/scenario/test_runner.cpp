#include "scenario/test_runner.hpp"

#include <algorithm>
#include <filesystem>

#include "devices/model_file.hpp"
#include "language/files/listing.hpp"
#include "plant/project.hpp"
#include "plant/trace.hpp"
#include "scenario/playback.hpp"
#include "scenario/quoted_text.hpp"
#include "text/encoding.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// A program that many tests share must not fill the screen for each.
constexpr std::size_t most_diagnostics_shown = 20;

/// Reports a Problem with a setting at its value.
template <class Action>
auto read_setting(const ScenarioLine& line, Action action) {
  return line.blame(line.rest, [&] {
    if (line.rest.empty()) throw Problem("'{}' needs a value after it", line.keyword);
    return action(line.rest);
  });
}

/// The bars become spaces, so that lines and columns in messages are those of the scenario.
SourcePtr inline_source(const std::vector<ScenarioLine>& lines, bool is_structured_text) {
  std::string text;
  std::vector<LineNumber> origins;
  for (const ScenarioLine& line : lines) {
    text += std::string(line.locate(line.rest).start, ' ').append(line.rest) + '\n';
    origins.push_back(line.number);
  }
  const auto source = std::make_shared<Source>(lines.front().source->name(), text, std::move(origins), utf8);
  if (is_structured_text) source->mark_as_structured_text();
  return source;
}

/// One path, which may hold spaces; or else several, each of which may stand in quotes.
std::vector<std::string> program_paths(const std::string& scenario, std::string_view text) {
  std::error_code ignored;
  if (std::filesystem::exists(path_beside(scenario, text), ignored)) return {path_beside(scenario, text)};
  std::vector<std::string> paths;
  for (const std::string& path : unquoted_words(text)) paths.push_back(path_beside(scenario, path));
  return paths;
}

ModelPtr model_named(const std::string& scenario, std::string_view text) {
  if (!text.starts_with('"')) return load_model(text, scenario);
  const std::vector<std::string> names = unquoted_words(text);
  if (names.size() > 1) throw Problem("a test has one model");
  return load_model(names.front(), scenario);
}

/// Of the program's files. The option wins.
std::string encoding_of(const Test& test, const TestOptions& options) {
  const std::string own = test.settings.encoding ? read_setting(*test.settings.encoding, encoding_named) : "";
  return options.encoding.empty() ? own : options.encoding;
}

ProgramPtr load_change(const Test& test, const TestOptions& options, Loaded& loaded, std::size_t station,
                       std::string_view text) {
  const auto sources = files::read_program_files(program_paths(test.location.source->name(), text),
                                                 encoding_of(test, options));
  const LoadResult result =
      load_program(sources, loaded.plant->plc(station).program().model, loaded.plcs[station].settings);
  loaded.diagnostics.add_all(result.diagnostics);
  if (!result.program) throw Problem("the program is refused");
  return result.program;
}

bool expects_refusal(const ScenarioLine& line) {
  const auto words = split(line.rest, " \t");
  return lower(line.keyword) == "expect" && !words.empty() && lower(words.front()) == "refused" &&
         line.rest.find_first_of("=<>") == std::string_view::npos;
}

void check_refusal(const ScenarioLine& line, const Loaded& loaded) {
  if (!expects_refusal(line))
    fail_at(line.location(), "a test that expects its program to be refused can do nothing else");
  const auto words = split(line.rest, " \t");
  const std::int64_t wanted =
      words.size() == 3 && lower(words[1]) == "line" ? parse_integer(words[2]).value_or(0) : 0;
  if (words.size() > 1 && wanted < 1)
    fail_at(line.location(), "write 'expect refused' or 'expect refused line 3'");
  if (loaded.plant) fail_at(line.location(), "expected the program to be refused, but it loads");

  const auto all = loaded.diagnostics.sorted();
  const auto is_wanted = [&](const Diagnostic& one) {
    return one.severity == Severity::error &&
           (one.location.source->counts_steps() ? one.location.source->origin(one.location.line)
                                                : one.location.original().line) == wanted;
  };
  if (wanted > 0 && std::none_of(all.begin(), all.end(), is_wanted)) {
    fail_at(line.location(),
            fmt::format("expected an error on line {} of the program, but it has none there", wanted));
  }
}

/// Of the devices in a line of the scenario. With several PLCs, a name alone does not say whose it is.
std::string device_comments(const Loaded& loaded, const Location& place) {
  if (!loaded.plant || loaded.plcs.size() > 1 || place.source->device_comments() != nullptr) return "";
  return printable(loaded.plant->plc().program().comments.explain(place.source->line(place.line)));
}

/// Errors come before warnings, if not all can be shown.
std::string first_of(const Diagnostics& diagnostics) {
  std::vector<Diagnostic> all = diagnostics.sorted();
  if (all.size() <= most_diagnostics_shown) return diagnostics.render();
  std::ranges::stable_partition(all, [](const Diagnostic& one) { return one.severity == Severity::error; });
  std::string text;
  for (std::size_t i = 0; i < most_diagnostics_shown; ++i) text += all[i].render() + '\n';
  return text +
         fmt::format("and {} more, which 'hashigo check' shows\n", all.size() - most_diagnostics_shown);
}

}  // namespace

Loaded load_test(const Test& test, const TestOptions& options) {
  const Settings& settings = test.settings;
  const std::string& file = test.location.source->name();
  const bool is_structured_text =
      settings.language && read_setting(*settings.language, [](std::string_view name) {
        if (lower(name) != "il" && lower(name) != "st")
          throw Problem("there is no language {}: use il for a list, or st for Structured Text", name);
        return lower(name) == "st";
      });
  Overrides overrides{.model = options.model,
                      .encoding = encoding_of(test, options),
                      .probes = options.coverage == nullptr ? Probes::none : Probes::coverage,
                      .engine = options.engine};
  if (!options.model && settings.model)
    overrides.model = read_setting(*settings.model, [&](auto name) { return model_named(file, name); });
  if (settings.scan_time) overrides.scan_time = read_setting(*settings.scan_time, parse_scan_time);
  if (settings.clock) overrides.clock = read_setting(*settings.clock, parse_date_time);

  if (!settings.program) {
    if (!settings.inline_program) {
      fail_at(test.location, "this test has no program: give 'program PATH', or its lines, each after a |");
    }
    return load_plant({inline_source(*settings.inline_program, is_structured_text)}, overrides);
  }
  if (settings.inline_program) {
    fail_at(settings.program->location(), "a program is given both here and in lines after a |: keep one");
  }
  return read_setting(*settings.program, [&](auto text) {
    return load_plant(files::read_program_files(program_paths(file, text), overrides.encoding), overrides);
  });
}

TestResult run_test(const Test& test, const TestOptions& options) {
  TestResult result{test.name, ""};
  Loaded loaded;
  std::optional<Trace> trace;
  std::vector<Diagnostic> run_warnings;
  const auto keep_warnings = [&](std::size_t station) {
    for (const Diagnostic& warning : loaded.plant->plc(station).take_warnings())
      run_warnings.push_back(loaded.plant->attributed(station, warning));
  };
  const auto retire = [&](std::size_t station) {
    keep_warnings(station);
    if (options.coverage != nullptr) options.coverage->add(loaded.plant->plc(station));
  };
  const auto all_warnings = [&] {
    for (std::size_t station = 0; station < loaded.plcs.size(); ++station) keep_warnings(station);
    std::vector<Diagnostic> warnings = loaded.diagnostics.sorted();
    warnings.insert(warnings.end(), run_warnings.begin(), run_warnings.end());
    return warnings;
  };
  try {
    loaded = load_test(test, options);
    if (std::any_of(test.commands.begin(), test.commands.end(), expects_refusal)) {
      for (const ScenarioLine& line : test.commands) check_refusal(line, loaded);
      return result;
    }
    if (!loaded.plant) fail_at(test.location, "the program is refused");
    if (!options.trace.empty()) trace.emplace(options.trace, options.trace_values, *loaded.plant);
    const auto load_next = [&](std::size_t station, std::string_view files) {
      return load_change(test, options, loaded, station, files);
    };
    play(*loaded.plant, test.commands, options.pacing, {load_next, retire, all_warnings});
  } catch (const FileError& error) {
    result.failure =
        fmt::format("{}{}\n{}", error.what(), device_comments(loaded, error.diagnostic().location),
                    first_of(loaded.diagnostics));
  }
  if (!loaded.plant) return result;

  for (std::size_t station = 0; station < loaded.plcs.size(); ++station) retire(station);
  if (result.passed()) {
    result.warnings = all_warnings();
  } else {
    for (const Diagnostic& warning : run_warnings) result.failure += warning.render() + '\n';
    for (std::size_t station = 0; station < loaded.plcs.size(); ++station)
      result.failure += loaded.plant->take_complaints(station);
  }
  if (trace) trace->finish(*loaded.plant);
  result.was_traced = trace.has_value();
  return result;
}

}  // namespace hashigo
