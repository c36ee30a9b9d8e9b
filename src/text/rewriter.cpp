#include "text/rewriter.hpp"

namespace hashigo {

void Rewriter::put(std::string_view text, std::string_view part) {
  const Location place = Location::of(original_, part);
  pieces_.push_back({text_.size(), text.size(), place.line, place.start, place.length});
  text_ += text;
  is_in_line_ = true;
}

void Rewriter::put_word(std::string_view text, std::string_view part) {
  if (is_in_line_) text_ += ' ';
  put(text, part);
}

void Rewriter::end_line() {
  if (!is_in_line_) return;
  text_ += '\n';
  starts_.push_back(text_.size());
  is_in_line_ = false;
}

SourcePtr Rewriter::finish() {
  end_line();
  // The text is decoded already, and decoding it again could move its pieces.
  auto source = std::make_shared<Source>(original_->name(), "");
  source->part_name_ = original_->part_name_;
  source->text_ = std::move(text_);
  source->starts_ = std::move(starts_);
  source->pieces_ = std::move(pieces_);
  source->original_ = std::move(original_);
  return source;
}

}  // namespace hashigo
