#include "monitor/recording.hpp"

#include <algorithm>

#include "text/code_pages.hpp"
#include "text/encoding.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::size_t longest_line = 100;
/// With the outputs, so many words are named in every line that holds values.
constexpr std::size_t most_held_words = 12;
constexpr std::size_t most_unchanged_results = 200;
constexpr const char* too_long = "it had grown too long";

}  // namespace

std::string command_lines(std::string_view command, const std::vector<std::string>& clauses) {
  std::string lines;
  std::size_t line_start = 0;
  for (const std::string& clause : clauses) {
    if (lines.empty() || lines.size() - line_start + clause.size() > longest_line) {
      lines += lines.empty() ? "" : "\n";
      line_start = lines.size();
      lines.append("  ").append(command);
    }
    lines += ' ' + clause;
  }
  return lines.empty() ? lines : lines + '\n';
}

Recording::Recording(std::string start, const Plant& plant)
    : start_(std::move(start)),
      values_(recorded_values(plant)),
      has_changed_(values_.size()),
      size_(start_.size()) {
  for (const RecordedValue& one : values_) first_texts_.emplace_back(one.value.format(plant.read(one.value)));
}

void Recording::add(Step step, std::size_t size) {
  if (has_ended()) return;
  steps_.push_back(std::move(step));
  size_ += size;
}

void Recording::add_lines(std::string lines) {
  const std::size_t size = lines.size();
  if (size > 0) add(std::move(lines), size);
}

void Recording::add_hold(Duration time, std::vector<std::size_t> next) {
  // It ends only before time passes, so that no fault is parted from the line that expects it.
  if (size_ > longest_recording) end(too_long);
  const std::size_t size = 8 * (next.size() + 1);
  if (time > Duration{}) add(Hold{time, std::move(next)}, size);
}

void Recording::note_value(std::size_t value, std::optional<std::string> text) {
  has_changed_[value] = true;
  const std::size_t size = 4 + (text ? text->size() : 0);
  add(Change{value, std::move(text)}, size);
}

void Recording::add_unchanged_results() {
  std::vector<std::string> clauses;
  for (std::size_t value = 0; value < values_.size() && clauses.size() < most_unchanged_results; ++value) {
    if (values_[value].is_result && !has_changed_[value] &&
        values_[value].kind != RecordedValue::Kind::output)
      clauses.push_back(clause(value, *first_texts_[value]));
  }
  if (!clauses.empty()) add_lines("  # These values have not changed.\n" + command_lines("expect", clauses));
}

void Recording::end(std::string reason) {
  if (!has_ended()) ending_ = std::move(reason);
}

std::string Recording::clause(std::size_t value, const std::string& text) const {
  return values_[value].value.name + '=' + text;
}

std::string Recording::unchanged_outputs() const {
  std::string lines;
  for (std::size_t value = 0; value < values_.size(); ++value) {
    const auto& [output, kind, is_result, is_count] = values_[value];
    if (kind != RecordedValue::Kind::output || has_changed_[value]) continue;
    const std::string& text = *first_texts_[value];
    lines += fmt::format("  never {}\n", output.type == Type::bit ? clause(value, text == "0" ? "1" : "0")
                                                                  : output.name + "!=" + text);
  }
  return lines.empty() ? lines : "  # These outputs did not change.\n" + lines;
}

std::string Recording::hold_line(const Hold& hold, std::vector<std::size_t> held, const Texts& texts) const {
  held.insert(held.end(), hold.next.begin(), hold.next.end());
  std::ranges::sort(held);
  held.erase(std::unique(held.begin(), held.end()), held.end());
  std::string clauses;
  for (const std::size_t value : held) {
    if (texts[value]) clauses += clause(value, *texts[value]) + ' ';
  }
  return fmt::format("  {} {}\n", clauses.empty() ? "run" : "expect " + clauses + "for",
                     format_duration(hold.time));
}

std::string Recording::last_values(const Texts& texts) const {
  std::vector<std::string> clauses;
  for (std::size_t value = 0; value < values_.size(); ++value) {
    if (has_changed_[value] && texts[value] && values_[value].kind != RecordedValue::Kind::output)
      clauses.push_back(clause(value, *texts[value]));
  }
  return clauses.empty() ? "" : "  # These values have ended so.\n" + command_lines("expect", clauses);
}

std::string Recording::text() const {
  std::vector<std::size_t> held;
  for (std::size_t value = 0, words = 0; value < values_.size(); ++value) {
    const RecordedValue::Kind kind = values_[value].kind;
    if (!has_changed_[value] || kind == RecordedValue::Kind::bit) continue;
    if (kind == RecordedValue::Kind::output || ++words <= most_held_words) held.push_back(value);
  }
  std::string text = start_ + unchanged_outputs() + '\n';
  std::string ending = ending_;
  Texts texts = first_texts_;
  for (const Step& step : steps_) {
    if (text.size() > longest_recording && std::holds_alternative<Hold>(step)) {
      ending = too_long;
      break;
    }
    std::visit(Overloaded{[&](const std::string& lines) { text += lines; },
                          [&](const Hold& hold) { text += hold_line(hold, held, texts); },
                          [&](const Change& change) { texts[change.value] = change.text; }},
               step);
  }
  if (ending != too_long) text += last_values(texts);
  if (!ending.empty()) text += fmt::format("  # The recording ended here, since {}.\n", ending);
  // A few unusual letters could pass for another encoding, unless the file says that it is UTF-8.
  return guess_encoding(text) == utf8 ? text : "\uFEFF" + text;
}

}  // namespace hashigo::monitor
