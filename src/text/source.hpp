// A file in memory, and places in it.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace hashigo {

/// Counted from 1.
using LineNumber = int;

class DeviceComments;
class Source;
using SourcePtr = std::shared_ptr<const Source>;

/// A stretch of one line, in bytes from its start.
struct Location {
  SourcePtr source;
  LineNumber line = 1;
  std::size_t start = 0;
  std::size_t length = 0;

  /// `part` must be a view into that line of the source.
  static Location of(const SourcePtr& source, LineNumber line, std::string_view part);
  /// `part` must be a view into the source's text. Only its first line counts.
  static Location of(const SourcePtr& source, std::string_view part);
  /// Where it stands in the user's own text, if its source was rewritten from that.
  Location original() const;
  /// In characters, counted from 1.
  std::size_t column() const;
  /// "motor.il:12", or "machine.gxw: step 12".
  std::string file_and_line() const;
  /// "on line 12", or "at step 12".
  std::string in_words() const;
};

class Source {
 public:
  /// `origins` is for text that stands inside another file: the line there of each line here.
  /// With no `encoding`, the bytes show theirs.
  Source(std::string name, std::string_view bytes, std::vector<LineNumber> origins = {},
         std::string_view encoding = {});
  /// A file that is not text, for a reader that knows its format. It has no lines.
  static SourcePtr binary(std::string name, std::string bytes, std::string_view encoding);

  const std::string& name() const { return name_; }
  /// The one that it was given, if any.
  const std::string& encoding() const { return encoding_; }
  /// Empty for a text file.
  const std::string& bytes() const { return bytes_; }
  /// The name without its folder. A part of a file has that of the file that it once was.
  std::string file_name() const;
  void name_part(std::string name) { part_name_ = std::move(name); }
  /// By its name, unless it has been said.
  bool is_structured_text() const;
  void mark_as_structured_text() { is_marked_ = true; }
  /// Decoded, with every line ended by a line feed.
  const std::string& text() const { return text_; }
  LineNumber line_count() const { return static_cast<LineNumber>(starts_.size()) - 1; }
  /// Empty for a line that is not there.
  std::string_view line(LineNumber number) const;
  LineNumber line_at(std::size_t position) const;
  /// The number to show a person for a line.
  LineNumber origin(LineNumber number) const;
  /// Its origins are the steps of a native project, which has no lines.
  bool counts_steps() const { return counts_steps_; }
  void mark_origins_as_steps() { counts_steps_ = true; }
  /// Those of the program that it belongs to, for diagnostics to show. Null if there are none.
  const DeviceComments* device_comments() const { return comments_.get(); }
  void set_device_comments(std::shared_ptr<const DeviceComments> comments) {
    comments_ = std::move(comments);
  }

 private:
  friend struct Location;
  friend class Rewriter;

  /// A run of the text, and the stretch of the original that it stands for.
  struct Piece {
    std::size_t position = 0;
    std::size_t length = 0;
    LineNumber line = 1;
    std::size_t start = 0;
    std::size_t original_length = 0;
  };

  const Piece& piece_at(std::size_t position) const;

  std::string name_;
  std::string part_name_;
  std::string encoding_;
  std::string bytes_;
  std::string text_;
  std::vector<std::size_t> starts_;
  std::vector<LineNumber> origins_;
  SourcePtr original_;
  /// In order. Each line starts with one.
  std::vector<Piece> pieces_;
  std::shared_ptr<const DeviceComments> comments_;
  bool is_marked_ = false;
  bool counts_steps_ = false;
};

bool has_structured_text_extension(std::string_view name);

/// Throws Problem if the file cannot be read, or is too large.
std::string read_bytes(const std::string& path);

/// Both throw Problem, naming the file, if it is not text too.
SourcePtr text_source(const std::string& path, std::string_view bytes, std::string_view encoding);
SourcePtr read_source(const std::string& path, std::string_view encoding = {});

/// A path that stands in a file, which is relative to that file.
std::string path_beside(const std::string& file, std::string_view path);

}  // namespace hashigo
