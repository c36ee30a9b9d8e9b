#include "text/diagnostic.hpp"

#include <algorithm>

#include "text/device_comments.hpp"
#include "text/encoding.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

constexpr std::size_t most_of_a_kind = 1000;
constexpr std::size_t longest_kept = 5000;
constexpr std::size_t longest_shown = 500;
/// How much of a very long line is shown on each side of the caret.
constexpr std::size_t context = 120;

/// A message may quote an endless word, and say what is wrong after that.
std::string without_middle(std::string_view message, std::size_t most) {
  if (message.size() <= most) return std::string(message);
  const std::string_view end = message.substr(message.size() - most / 4);
  return shortened(message, most - most / 4) + std::string(end.substr(std::min(end.find(' '), end.size())));
}

/// Blanks as wide on a terminal as `text`.
std::string blanks_under(std::string_view text) {
  std::string blanks;
  for (const std::string_view character : characters(text)) {
    blanks += character == "\t" ? "\t" : is_wide(character) ? "  " : " ";
  }
  return blanks;
}

}  // namespace

std::string Diagnostic::render() const {
  const Location own = location.original();
  const std::string cause = without_middle(message, longest_shown) + (name.empty() ? "" : " [" + name + ']');
  // It is about the whole file.
  if (location.line == 0)
    return printable(fmt::format("{}: {}: {}", location.source->name(), severity_name(), cause));
  // A binary file has no line to show, and the list that was made from it no column that its user could find.
  if (!own.source->bytes().empty())
    return printable(fmt::format("{}: {}: {}", own.file_and_line(), severity_name(), cause));
  const std::string column = own.source->counts_steps() ? "" : fmt::format(":{}", own.column());

  const std::string_view line = own.source->line(own.line);
  const std::size_t start = std::min(own.start, line.size());
  const std::size_t from = start - std::min(start, context);
  const std::size_t marked = blanks_under(line.substr(start, std::min(own.length, context))).size();
  const DeviceComments* comments = location.source->device_comments();
  return printable(
      fmt::format("{}{}: {}: {}\n{}\n{}^{}{}", own.file_and_line(), column, severity_name(), cause,
                  line.substr(from, start - from + context), blanks_under(line.substr(from, start - from)),
                  std::string(std::max<std::size_t>(marked, 1) - 1, '~'),
                  comments == nullptr ? "" : comments->explain(location.source->line(location.line))));
}

void Diagnostics::error(Location location, std::string message) {
  add({Severity::error, std::move(location), std::move(message)}, errors_);
}

void Diagnostics::error(const FileError& thrown) { add(thrown.diagnostic(), errors_); }

void Diagnostics::warning(Location location, std::string message, std::string name) {
  add({Severity::warning, std::move(location), std::move(message), std::move(name)}, warnings_);
}

void Diagnostics::add_all(const Diagnostics& others) {
  for (const Diagnostic& one : others.list_) add(one, one.severity == Severity::error ? errors_ : warnings_);
}

void Diagnostics::add(Diagnostic diagnostic, std::size_t& count) {
  if (count > most_of_a_kind) return;
  diagnostic.message = without_middle(diagnostic.message, longest_kept);
  const Location& place = diagnostic.location;
  if (!seen_.emplace(place.source.get(), place.line, place.start, diagnostic.message).second) return;
  if (count++ == most_of_a_kind) {
    diagnostic.message =
        fmt::format("more than {} {}s: the rest are not shown", most_of_a_kind, diagnostic.severity_name());
  }
  list_.push_back(std::move(diagnostic));
}

bool Diagnostics::is_full() const { return errors_ > most_of_a_kind; }

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::vector<SourcePtr> files;
  const auto rank = [&](const Diagnostic& diagnostic) {
    const auto file = std::find(files.begin(), files.end(), diagnostic.location.source) - files.begin();
    return std::pair(static_cast<std::size_t>(file), diagnostic.location.line);
  };
  for (const Diagnostic& diagnostic : list_) {
    if (rank(diagnostic).first == files.size()) files.push_back(diagnostic.location.source);
  }
  std::vector<Diagnostic> result = list_;
  std::stable_sort(result.begin(), result.end(),
                   [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  return result;
}

std::string Diagnostics::render() const {
  std::string text;
  for (const Diagnostic& diagnostic : sorted()) text += diagnostic.render() + '\n';
  return text;
}

FileError::FileError(Diagnostic diagnostic)
    : std::runtime_error(diagnostic.render()),
      diagnostic_(std::make_shared<const Diagnostic>(std::move(diagnostic))) {}

void fail_at(const Location& location, std::string message) {
  throw FileError({Severity::error, location, std::move(message)});
}

}  // namespace hashigo
