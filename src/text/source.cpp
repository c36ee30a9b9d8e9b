#include "text/source.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "text/encoding.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr std::size_t largest_file_mb = 32;

}  // namespace

Source::Source(std::string name, std::string_view bytes, std::vector<LineNumber> origins,
               std::string_view encoding)
    : name_(std::move(name)),
      encoding_(encoding),
      text_(decode_text(bytes, encoding)),
      starts_{0},
      origins_(std::move(origins)) {
  for (std::size_t i = 0; i < text_.size(); ++i) {
    if (text_[i] == '\n') starts_.push_back(i + 1);
  }
}

SourcePtr Source::binary(std::string name, std::string bytes, std::string_view encoding) {
  auto source = std::make_shared<Source>(std::move(name), "", std::vector<LineNumber>{}, encoding);
  source->bytes_ = std::move(bytes);
  return source;
}

bool has_structured_text_extension(std::string_view name) {
  const std::string extension = lower(std::filesystem::path(name).extension().string());
  return std::ranges::count(split(".st .iecst .exp .pou .gvl .dut .typ", " "), extension) > 0;
}

std::string Source::file_name() const {
  return part_name_.empty() ? std::filesystem::path(name_).filename().string() : part_name_;
}

bool Source::is_structured_text() const {
  return is_marked_ || has_structured_text_extension(part_name_.empty() ? name_ : part_name_);
}

std::string_view Source::line(LineNumber number) const {
  if (number < 1 || number > line_count()) return {};
  const auto index = static_cast<std::size_t>(number);
  return std::string_view(text_).substr(starts_[index - 1], starts_[index] - starts_[index - 1] - 1);
}

LineNumber Source::line_at(std::size_t position) const {
  const auto after = std::upper_bound(starts_.begin(), starts_.end(), position) - starts_.begin();
  return std::max(1, std::min(static_cast<LineNumber>(after), line_count()));
}

LineNumber Source::origin(LineNumber number) const {
  const auto index = static_cast<std::size_t>(number - 1);
  if (original_ && number >= 1 && number <= line_count())
    return original_->origin(piece_at(starts_[index]).line);
  return index < origins_.size() ? origins_[index] : number;
}

const Source::Piece& Source::piece_at(std::size_t position) const {
  return *std::prev(std::upper_bound(pieces_.begin(), pieces_.end(), position,
                                     [](std::size_t at, const Piece& piece) { return at < piece.position; }));
}

Location Location::of(const SourcePtr& source, LineNumber line, std::string_view part) {
  return {source, line, static_cast<std::size_t>(part.data() - source->line(line).data()), part.size()};
}

Location Location::of(const SourcePtr& source, std::string_view part) {
  const auto position = static_cast<std::size_t>(part.data() - source->text().data());
  return of(source, source->line_at(position), part.substr(0, part.find('\n')));
}

Location Location::original() const {
  if (!source->original_) return *this;
  if (line < 1 || line > source->line_count()) return Location{source->original_}.original();
  const std::size_t size = source->line(line).size();
  const std::size_t first = source->starts_[static_cast<std::size_t>(line - 1)] + std::min(start, size);
  const std::size_t end = first + std::min(length, size - std::min(start, size));
  const Source::Piece& head = source->piece_at(first);
  const Source::Piece& tail = source->piece_at(std::max(first + 1, end) - 1);
  // Only a piece that has kept its length can be pointed into.
  const auto is_copy = [](const Source::Piece& piece) { return piece.length == piece.original_length; };
  const std::size_t from = head.start + (is_copy(head) ? first - head.position : 0);
  const std::size_t to = tail.line != head.line ? head.start + head.original_length
                         : is_copy(tail)        ? tail.start + end - tail.position
                                                : tail.start + tail.original_length;
  return Location{source->original_, head.line, from, length == 0 ? 0 : std::max(from, to) - from}.original();
}

std::size_t Location::column() const { return count_characters(source->line(line).substr(0, start)) + 1; }

std::string Location::file_and_line() const {
  const Location own = original();
  const bool has_step = source->counts_steps();
  if (!has_step && !source->bytes().empty()) return source->name();
  return fmt::format("{}:{}{}", source->name(), has_step ? " step " : "", own.source->origin(own.line));
}

std::string Location::in_words() const {
  const Location own = original();
  return fmt::format("{} {}", source->counts_steps() ? "at step" : "on line", own.source->origin(own.line));
}

std::string read_bytes(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw Problem("cannot read {}: it is a folder", path);
  std::ifstream file(path, std::ios::binary);
  if (!file) throw Problem("cannot read {}: {}", path, std::generic_category().message(errno));

  std::string bytes;
  std::array<char, 16384> chunk{};
  while (file.read(chunk.data(), chunk.size()) || file.gcount() > 0) {
    bytes.append(chunk.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > largest_file_mb << 20) {
      throw Problem("cannot read {}: it is larger than {} MB", path, largest_file_mb);
    }
  }
  if (file.bad()) throw Problem("cannot read {}: {}", path, std::generic_category().message(errno));
  return bytes;
}

SourcePtr text_source(const std::string& path, std::string_view bytes, std::string_view encoding) {
  try {
    return std::make_shared<const Source>(path, bytes, std::vector<LineNumber>{}, encoding);
  } catch (const Problem& problem) {
    throw Problem("cannot read {}: {}", path, problem.what());
  }
}

SourcePtr read_source(const std::string& path, std::string_view encoding) {
  return text_source(path, read_bytes(path), encoding);
}

std::string path_beside(const std::string& file, std::string_view path) {
  return (std::filesystem::path(file).parent_path() / path).string();
}

}  // namespace hashigo
