#include "monitor/edited_file.hpp"

#include <algorithm>

#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

/// With more lines added and removed than this, only the start and the end of the file are matched.
constexpr int most_edits = 1000;

std::size_t at(int number) { return static_cast<std::size_t>(number); }

/// How many characters two lines share at their start and at their end.
std::size_t likeness(std::string_view a, std::string_view b) {
  const std::size_t shorter = std::min(a.size(), b.size());
  std::size_t start = 0;
  while (start < shorter && a[start] == b[start]) ++start;
  std::size_t end = 0;
  while (start + end < shorter && a[a.size() - 1 - end] == b[b.size() - 1 - end]) ++end;
  return start + end;
}

/// The one among those lines that is more like `text` than any other is.
std::optional<LineNumber> most_alike(std::string_view text, const Source& source, Range lines) {
  std::optional<LineNumber> best;
  std::size_t most = 0;
  for (LineNumber line = lines.first; line <= lines.last; ++line) {
    const std::size_t shared = likeness(text, trim(source.line(line)));
    if (shared >= most) best = shared > most ? std::optional(line) : std::nullopt;
    most = std::max(most, shared);
  }
  return 2 * most >= text.size() ? best : std::nullopt;
}

}  // namespace

EditedFile::EditedFile(SourcePtr before, SourcePtr after)
    : before_(std::move(before)), after_(std::move(after)), matches_(at(after_->line_count()) + 2) {
  Range old_lines{1, before_->line_count()};
  Range new_lines{1, after_->line_count()};
  // The lines before the first and after the last match too, so that every edit lies between two matches.
  matches_.back() = old_lines.last + 1;
  const auto goes_on = [&](LineNumber old_line, LineNumber new_line) {
    return old_lines.count() > 0 && new_lines.count() > 0 &&
           trim(before_->line(old_line)) == trim(after_->line(new_line));
  };
  while (goes_on(old_lines.first, new_lines.first)) matches_[at(new_lines.first++)] = old_lines.first++;
  while (goes_on(old_lines.last, new_lines.last)) matches_[at(new_lines.last--)] = old_lines.last--;
  if (old_lines.count() > 0 && new_lines.count() > 0) match(old_lines, new_lines);
}

/// Myers's search for the fewest edits. After `edits` of them, each path has taken `x` old lines and `x - k`
/// new ones.
void EditedFile::match(Range old_lines, Range new_lines) {
  std::vector<std::vector<int>> furthest;
  const auto reached = [&](int edits, int k) { return furthest[at(edits)][at((k + edits) / 2)]; };
  const auto adds_line = [&](int edits, int k) {
    return k == -edits || (k != edits && reached(edits - 1, k - 1) < reached(edits - 1, k + 1));
  };
  const auto start_of = [&](int edits, int k) {
    if (edits == 0) return 0;
    return adds_line(edits, k) ? reached(edits - 1, k + 1) : reached(edits - 1, k - 1) + 1;
  };
  const auto note_path = [&](int edits, int k) {
    for (; edits >= 0; --edits) {
      for (int x = start_of(edits, k); x < reached(edits, k); ++x)
        matches_[at(new_lines.first + x - k)] = old_lines.first + x;
      if (edits > 0) k += adds_line(edits, k) ? 1 : -1;
    }
  };
  for (int edits = 0; edits <= most_edits; ++edits) {
    furthest.emplace_back();
    for (int k = -edits; k <= edits; k += 2) {
      int x = start_of(edits, k);
      while (x < old_lines.count() && x - k < new_lines.count() &&
             trim(before_->line(old_lines.first + x)) == trim(after_->line(new_lines.first + x - k)))
        ++x;
      furthest.back().push_back(x);
      if (x >= old_lines.count() && x - k >= new_lines.count()) return note_path(edits, k);
    }
  }
}

std::optional<Range> EditedFile::origin_of(LineNumber line) const {
  if (line < 1 || line > after_->line_count()) return std::nullopt;
  if (const LineNumber same = matches_[at(line)]; same != 0) return Range{same, same};
  Range added{line, line};
  while (added.first > 1 && matches_[at(added.first - 1)] == 0) --added.first;
  while (matches_[at(added.last + 1)] == 0) ++added.last;
  const Range removed{matches_[at(added.first - 1)] + 1, matches_[at(added.last + 1)] - 1};
  return removed.count() > 0 ? replaced_by(line, added, removed) : around_insertion(added, removed.last);
}

/// New lines that begin or end like their neighbours may just as well have been put in higher or lower.
std::optional<Range> EditedFile::around_insertion(Range added, LineNumber old_above) const {
  const auto is_same_line = [&](LineNumber a, LineNumber b) {
    return a >= 1 && b <= after_->line_count() && trim(after_->line(a)) == trim(after_->line(b));
  };
  int up = 0;
  while (is_same_line(added.first - 1 - up, added.last - up)) ++up;
  int down = 0;
  while (is_same_line(added.first + down, added.last + 1 + down)) ++down;
  return Range{old_above - up, old_above + 1 + down};
}

std::optional<Range> EditedFile::replaced_by(LineNumber line, Range added, Range removed) const {
  const auto old_line = most_alike(trim(after_->line(line)), *before_, removed);
  if (old_line && most_alike(trim(before_->line(*old_line)), *after_, added) == line)
    return Range{*old_line, *old_line};
  const LineNumber same_place = removed.first + (line - added.first);
  if (added.count() == removed.count()) return Range{same_place, same_place};
  // At either end of the edit, it goes on from the line that has stayed, as an old line did.
  if (line == added.first) return Range{removed.first - 1, removed.first};
  if (line == added.last) return Range{removed.last, removed.last + 1};
  return std::nullopt;
}

}  // namespace hashigo::monitor
