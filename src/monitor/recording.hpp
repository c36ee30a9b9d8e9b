// What has been recorded, step by step, and the scenario that it becomes.
#pragma once

#include <optional>

#include "monitor/recorded_values.hpp"

namespace hashigo::monitor {

inline constexpr std::size_t longest_recording = std::size_t{4} << 20U;

/// Lines of a test that give `command` all the clauses, a few on each.
std::string command_lines(std::string_view command, const std::vector<std::string>& clauses);

/// A value is known by its position among the recorded ones. The text is written only at the end, since a
/// line that holds values must name those that will change later too.
class Recording {
 public:
  /// `start` is the scenario up to the first scan.
  Recording(std::string start, const Plant& plant);

  const std::vector<RecordedValue>& values() const { return values_; }

  /// Whole lines.
  void add_lines(std::string lines);
  /// Time passes, and no value changes but those that are not followed. `next` are about to.
  void add_hold(Duration time, std::vector<std::size_t> next);
  /// From here on it has that value; or, with nothing, it changes too often to be followed.
  void note_value(std::size_t value, std::optional<std::string> text);
  /// The values that the program has written, but that have never changed.
  void add_unchanged_results();
  /// Nothing more is taken. `reason` ends a sentence.
  void end(std::string reason);
  bool has_ended() const { return !ending_.empty(); }

  std::string text() const;

 private:
  struct Hold {
    Duration time{};
    std::vector<std::size_t> next;
  };

  struct Change {
    std::size_t value = 0;
    std::optional<std::string> text;
  };

  using Step = std::variant<std::string, Hold, Change>;
  using Texts = std::vector<std::optional<std::string>>;

  void add(Step step, std::size_t size);
  std::string clause(std::size_t value, const std::string& text) const;
  std::string unchanged_outputs() const;
  /// The lines that hold values do not name them all.
  std::string last_values(const Texts& texts) const;
  std::string hold_line(const Hold& hold, std::vector<std::size_t> held, const Texts& texts) const;

  std::string start_;
  std::vector<RecordedValue> values_;
  Texts first_texts_;
  std::vector<bool> has_changed_;
  std::vector<Step> steps_;
  std::size_t size_ = 0;
  std::string ending_;
};

}  // namespace hashigo::monitor
