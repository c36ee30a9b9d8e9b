// Finds the line of a file as it was that a line of the edited file has come from. The ladder shows the old
// program while the new one has errors, and an edit that adds or removes lines has moved all after it.
#pragma once

#include <optional>

#include "devices/device.hpp"
#include "text/source.hpp"

namespace hashigo::monitor {

class EditedFile {
 public:
  EditedFile(SourcePtr before, SourcePtr after);

  const SourcePtr& after() const { return after_; }
  /// The old line that it is, or has replaced; or else old lines that it stands among, so that it belongs to
  /// a rung only if they all do. Nothing where that cannot be told.
  std::optional<Range> origin_of(LineNumber line) const;

 private:
  void match(Range old_lines, Range new_lines);
  std::optional<Range> around_insertion(Range added, LineNumber old_above) const;
  std::optional<Range> replaced_by(LineNumber line, Range added, Range removed) const;

  SourcePtr before_;
  SourcePtr after_;
  /// By new line: the old one with the same text, or 0.
  std::vector<LineNumber> matches_;
};

}  // namespace hashigo::monitor
