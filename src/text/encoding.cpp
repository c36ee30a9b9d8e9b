#include "text/encoding.hpp"

#include <algorithm>
#include <array>

#include "text/code_pages.hpp"
#include "text/converter.hpp"
#include "text/iec_text.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using namespace std::string_view_literals;

struct Replacement {
  std::string_view from;
  std::string_view to;
};

constexpr std::string_view wide_space = "\u3000";

constexpr std::array<Replacement, 7> replacements{{
    {"\r\n", "\n"},
    {"\r", "\n"},
    {"\x1A", ""},    // The end-of-file mark of DOS.
    {"\uFEFF", ""},  // A byte-order mark; joined files have several.
    {"\u200B", ""},
    {"\u00A0", " "},
    {wide_space, " "},
}};

/// Each stands for the Windows code page, which is what programs write: strict Shift-JIS has no backslash.
constexpr std::array<Replacement, 12> aliases{{
    {"UTF8", utf8},
    {"UTF16", "UTF-16LE"},
    {"UNICODE", "UTF-16LE"},
    {"GBK", "GB18030"},
    {"GB2312", "GB18030"},
    {"CP936", "GB18030"},
    {"BIG5", "CP950"},
    {"SHIFTJIS", "CP932"},
    {"SJIS", "CP932"},
    {"EUCKR", "CP949"},
    {"LATIN1", "CP1252"},
    {"CP65001", utf8},
}};

/// UTF-16 or UTF-32, by its mark, or by the zero bytes beside its ASCII characters; or nothing.
std::string_view wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.find('\0') == std::string_view::npos) return {};
  std::array<std::size_t, 2> letters{};
  for (std::size_t at = 0; at < bytes.size() / 2 * 2; ++at) {
    if (bytes[at ^ 1U] == 0 && bytes[at] >= '\t' && bytes[at] <= '~') ++letters.at(at % 2);
  }
  if (std::max(letters[0], letters[1]) * 16 < bytes.size()) return {};
  return letters[0] >= letters[1] ? "UTF-16LE" : "UTF-16BE";
}

std::string to_utf8(std::string_view bytes, std::string_view encoding) {
  std::string text = Converter(encoding, utf8).take(bytes);
  if (bytes.empty()) return text;
  throw Problem("line {} is not valid {}", std::count(text.begin(), text.end(), '\n') + 1, encoding);
}

/// Of <?xml version="1.0" encoding="windows-1251"?>; nothing unless it is a code page that the system has.
std::string declared_code_page(std::string_view bytes) {
  constexpr std::size_t longest_declaration = 200;
  if (!bytes.starts_with("<?xml")) return "";
  bytes = bytes.substr(0, longest_declaration);
  const auto words = split(bytes.substr(0, bytes.find("?>")), " \t\r\n=\"'");
  const auto key = std::ranges::find(words, "encoding");
  if (words.end() - key < 2 || upper(key[1]).starts_with("UTF")) return "";
  try {
    const std::string name = encoding_named(key[1]);
    std::string_view start = "<?xml";
    return Converter(name, utf8).take(start) == "<?xml" ? name : "";
  } catch (const Problem&) {
    return "";
  }
}

/// Line by line, since people paste from one file into another. What cannot be read must not stop a comment.
std::string guessed_to_utf8(std::string_view bytes) {
  const std::string_view guessed = guess_encoding(bytes);
  if (guessed == utf8) return std::string(bytes);
  const std::string declared = declared_code_page(bytes);
  const Converter converter(declared.empty() ? guessed : declared, utf8);
  std::string text;
  while (!bytes.empty()) {
    const std::string_view line =
        bytes.substr(0, std::min(bytes.find_first_of("\r\n"), bytes.size() - 1) + 1);
    text += is_ascii(line) || is_surely_utf8(line) ? line : converter.convert(line, "\uFFFD");
    bytes.remove_prefix(line.size());
  }
  return text;
}

std::string any_to_utf8(std::string_view bytes, std::string_view encoding) {
  const std::string_view wide = wide_encoding(bytes);
  if (!wide.empty()) return to_utf8(bytes, wide);
  if (bytes.starts_with("\uFEFF") || encoding == utf8 || is_ascii(bytes)) return std::string(bytes);
  // Text in UTF-16 has zero bytes, so it has been dealt with.
  if (encoding.empty() || encoding.starts_with("UTF-16")) return guessed_to_utf8(bytes);
  // The encoding is given for all files at once, and a scenario or project among them may well be UTF-8.
  std::string_view rest = bytes;
  std::string text = Converter(encoding, utf8).take(rest);
  if (rest.empty()) return text;
  return is_surely_utf8(bytes) ? std::string(bytes) : to_utf8(bytes, encoding);
}

/// How much of `text` is a string in quotes that closes on its line; 0 if none starts here.
std::size_t quoted_length(std::string_view text) {
  if (text.front() != '\'' && text.front() != '"') return 0;
  if (const std::size_t length = literal_length(text); length > 0) return length;
  // In a list, a dollar sign escapes nothing.
  const std::size_t end = text.find_first_of(text.front() == '"' ? "\"\r\n" : "'\r\n", 1);
  return end != std::string_view::npos && text[end] == text.front() ? end + 1 : 0;
}

bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }

/// Unicode allows no surrogate, and no more bytes than a character needs.
bool is_well_formed(std::string_view character) {
  const char32_t code = code_point(character);
  if (character.size() == 3) return code >= 0x800 && (code < 0xD800 || code > 0xDFFF);
  return character.size() == 2 || (code >= 0x10000 && code <= 0x10FFFF);
}

}  // namespace

std::string decode_text(std::string_view bytes, std::string_view encoding) {
  if (!is_text_file(bytes)) throw Problem("it is not a text file");
  const std::string converted = any_to_utf8(bytes, encoding);
  if (converted.find('\0') != std::string::npos) throw Problem("it is not a text file");

  std::string text;
  text.reserve(converted.size() + 1);
  std::size_t quoted = 0;
  for (std::string_view rest = converted; !rest.empty();) {
    if (quoted == 0) quoted = quoted_length(rest);
    Replacement next{rest.substr(0, 1), rest.substr(0, 1)};
    if ((rest.front() < ' ' || rest.front() > '~') && (quoted == 0 || !rest.starts_with(wide_space))) {
      const auto* found = std::find_if(replacements.begin(), replacements.end(),
                                       [&](const Replacement& r) { return rest.starts_with(r.from); });
      if (found != replacements.end()) next = *found;
    }
    text += next.to;
    rest.remove_prefix(next.from.size());
    quoted -= std::min(quoted, next.from.size());
  }
  if (!text.empty() && text.back() != '\n') text += '\n';
  return text;
}

bool is_text_file(std::string_view bytes) {
  if (bytes.find('\0') == std::string_view::npos) return true;
  const std::string_view wide = wide_encoding(bytes);
  return !wide.empty() && Converter(wide, utf8).take(bytes).find('\0') == std::string::npos;
}

std::string encoding_named(std::string_view name) {
  std::string plain = upper(name);
  std::erase_if(plain, [](char c) { return c == '-' || c == '_' || c == ' '; });
  for (const Replacement& alias : aliases) {
    if (alias.from == plain) return std::string(alias.to);
  }
  try {
    if (!plain.empty() && plain.find('/') == std::string::npos) {
      static_cast<void>(Converter(name, utf8));
      return upper(name);
    }
  } catch (const Problem&) {
    // It is refused below, with a hint.
  }
  throw Problem(
      "there is no encoding called {}: use utf-8, utf-16, gbk, big5, shift-jis, or a name from 'iconv -l'",
      name);
}

std::string as_utf16(std::string_view text) {
  return "\xFF\xFE" + Converter(utf8, "UTF-16LE").convert(text, "?\0"sv);
}

char32_t code_point(std::string_view character) {
  const unsigned lead = static_cast<unsigned char>(character.front());
  unsigned code = character.size() == 1 ? lead : lead & (0x7FU >> character.size());
  for (const char c : character.substr(1)) code = code << 6U | (static_cast<unsigned char>(c) & 0x3FU);
  return code;
}

bool is_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

bool is_wide(std::string_view character) {
  const char32_t code = code_point(character);
  const bool is_half_width_kana = code >= 0xFF61 && code <= 0xFF9F;
  return code >= 0x2E80 && !is_half_width_kana;
}

std::string_view first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0xC2 || lead > 0xF4) return text.substr(0, 1);
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  const std::string_view whole = text.substr(0, length);
  const bool is_valid = whole.size() == length &&
                        std::all_of(whole.begin() + 1, whole.end(), continues_character) &&
                        is_well_formed(whole);
  return text.substr(0, is_valid ? length : 1);
}

std::vector<std::string_view> characters(std::string_view text) {
  std::vector<std::string_view> result;
  for (; !text.empty(); text.remove_prefix(result.back().size())) result.push_back(first_character(text));
  return result;
}

std::size_t count_characters(std::string_view text) {
  return text.size() -
         static_cast<std::size_t>(std::ranges::count_if(text, [](char c) { return continues_character(c); }));
}

std::string shortened(std::string_view text, std::size_t most) {
  if (text.size() <= most) return std::string(text);
  while (most > 0 && continues_character(text[most])) --most;
  return std::string(text.substr(0, most)) + "...";
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view character = first_character(text);
    const char c = character.front();
    const bool is_safe = character.size() > 1 ? code_point(character) >= 0xA0
                                              : c == '\t' || c == '\n' || (c >= ' ' && c <= '~');
    result += is_safe ? character : "?";
    text.remove_prefix(character.size());
  }
  return result;
}

}  // namespace hashigo
