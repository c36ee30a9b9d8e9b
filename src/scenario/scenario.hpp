// A scenario file, cut into tests. Values stay text until a test knows its model.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text/diagnostic.hpp"
#include "text/problem.hpp"

namespace hashigo {

/// A line of a scenario without its comment. Both parts are views into the source.
struct ScenarioLine {
  SourcePtr source;
  LineNumber number = 0;
  std::string_view keyword;
  std::string_view rest;

  Location locate(std::string_view part) const { return Location::of(source, number, part); }
  /// From the keyword to the end.
  Location location() const;
  /// From a word of it to the end.
  std::string_view rest_from(std::string_view word) const { return {word.data(), rest.data() + rest.size()}; }

  /// Runs `action`, and reports a Problem that it throws at that part of the line.
  template <class Action>
  auto blame(std::string_view part, const Action& action) const {
    try {
      return action();
    } catch (const Problem& problem) {
      fail_at(locate(part), problem.what());
    }
  }
};

struct Settings {
  std::optional<ScenarioLine> model;
  std::optional<ScenarioLine> scan_time;
  std::optional<ScenarioLine> clock;
  std::optional<ScenarioLine> language;
  std::optional<ScenarioLine> encoding;
  std::optional<ScenarioLine> program;
  /// The lines that start with a bar, or null. The tests of a file may share them.
  std::shared_ptr<std::vector<ScenarioLine>> inline_program;
};

struct Test {
  std::string name;
  Location location;
  Settings settings;
  std::vector<ScenarioLine> commands;
};

/// Throws FileError for a mistake before the first test, if there is no test, or past a limit on size.
/// A mistake inside a test is left for that test to fail on.
std::vector<Test> read_scenario(const SourcePtr& source);

}  // namespace hashigo
