#include "scenario/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/diagnostic.hpp"
#include "text/iec_text.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr LineNumber most_lines = 5'000'000;
constexpr std::size_t most_tests = 100'000;
constexpr std::size_t longest_line_mb = 8;

/// `text` starts with a quote. Nothing if that has no partner. A dollar sign escapes a quote in the value of
/// a string, but not in a path or in the text for a port.
std::size_t quoted_size(std::string_view text, bool is_value) {
  return is_value ? literal_length(text) : text.find(text.front(), 1) + 1;
}

std::string_view without_comment(std::string_view line) {
  // A quote that has no partner quotes nothing, and nor does a later one of its kind.
  std::string quotes = lower(trim(line).substr(0, 5)) == "test " ? "\"" : "\"'";
  bool follows_sign = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char one = line[at];
    if (one == '#' && (at == 0 || line[at - 1] == ' ' || line[at - 1] == '\t')) return line.substr(0, at);
    if (quotes.find(one) != std::string::npos) {
      const std::size_t size = quoted_size(line.substr(at), one == '\'' || follows_sign);
      if (size == 0) std::erase(quotes, one);
      at += std::max<std::size_t>(size, 1) - 1;
    }
    if (one != ' ' && one != '\t') follows_sign = one == '=' || one == '<' || one == '>';
  }
  return line;
}

ScenarioLine read_line(const SourcePtr& source, LineNumber number) {
  if (number > most_lines)
    fail_at({source, number}, fmt::format("a scenario file can have at most {} lines: split it", most_lines));
  if (source->line(number).size() > longest_line_mb << 20U)
    fail_at({source, number},
            fmt::format("a line of a scenario can have at most {} MB: split it", longest_line_mb));
  const std::string_view text = trim(without_comment(source->line(number)));
  const std::string_view keyword = text.substr(0, text.starts_with('|') ? 1 : text.find_first_of(" \t"));
  return {source, number, keyword, trim(text.substr(keyword.size()))};
}

/// False if the line is no setting.
bool take_setting(Settings& settings, const ScenarioLine& line) {
  const std::string keyword = lower(line.keyword);
  if (keyword == "|") {
    if (!settings.inline_program) settings.inline_program = std::make_shared<std::vector<ScenarioLine>>();
    settings.inline_program->push_back(line);
    return true;
  }
  auto* setting = keyword == "model"       ? &settings.model
                  : keyword == "scan-time" ? &settings.scan_time
                  : keyword == "clock"     ? &settings.clock
                  : keyword == "language"  ? &settings.language
                  : keyword == "encoding"  ? &settings.encoding
                  : keyword == "program"   ? &settings.program
                                           : nullptr;
  // A second one is left as a command, which no test accepts.
  if (setting == nullptr || setting->has_value()) return false;
  *setting = line;
  return true;
}

void inherit(Settings& own, const Settings& file) {
  if (!own.model) own.model = file.model;
  if (!own.scan_time) own.scan_time = file.scan_time;
  if (!own.clock) own.clock = file.clock;
  if (!own.language) own.language = file.language;
  if (!own.encoding) own.encoding = file.encoding;
  if (!own.program && !own.inline_program) {
    own.program = file.program;
    own.inline_program = file.inline_program;
  }
}

}  // namespace

Location ScenarioLine::location() const { return locate(rest_from(keyword)); }

std::vector<Test> read_scenario(const SourcePtr& source) {
  Settings file;
  std::vector<Test> tests;
  for (LineNumber number = 1; number <= source->line_count(); ++number) {
    const ScenarioLine line = read_line(source, number);
    if (line.keyword.empty()) continue;
    if (lower(line.keyword) == "test") {
      if (tests.size() == most_tests)
        fail_at(line.location(),
                fmt::format("a scenario file can have at most {} tests: split it", most_tests));
      tests.push_back({line.rest.empty() ? fmt::format("line {}", number) : std::string(line.rest),
                       line.location(),
                       {},
                       {}});
    } else if (!take_setting(tests.empty() ? file : tests.back().settings, line)) {
      if (tests.empty()) {
        fail_at(line.locate(line.keyword),
                fmt::format("'{}' cannot stand here: before the first 'test NAME' line go "
                            "only model, scan-time, clock, language, encoding and program, once each",
                            line.keyword));
      }
      tests.back().commands.push_back(line);
    }
  }
  if (tests.empty()) fail_at({source}, "this file has no test: start one with a line 'test NAME'");
  for (Test& test : tests) inherit(test.settings, file);
  return tests;
}

}  // namespace hashigo
