#include "language/files/tokens.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <optional>

#include "language/files/byte_reader.hpp"
#include "language/files/token_table.hpp"
#include "language/list_comments.hpp"
#include "text/code_pages.hpp"
#include "text/diagnostic.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {
namespace {

/// The first byte of a token's body.
enum Code : unsigned {
  end = 0x34,
  label = 0x3C,
  statement_token = 0x80,
  pointer_statement_token = 0x81,
  note = 0x82,
  first_operand = 0x90,
  special_relay = 0x91,
  special_register = 0xA9,
  buffer_word = 0xAB,
  decimal = 0xE8,
  long_decimal = 0xE9,
  hex = 0xEA,
  long_hex = 0xEB,
  real = 0xEC,
  scientific_real = 0xED,
  string = 0xEE,
  // These stand before the operand that they change.
  index_z = 0xF0,
  digit_count = 0xF1,
  bit_number = 0xF2,
  index_v = 0xF4,
  unit = 0xF8,
};

/// Its body, if `bytes` start with a whole token.
std::optional<std::string_view> take_token(std::string_view& bytes) {
  const std::size_t size = little_endian(bytes.substr(0, 1));
  if (size < 2 || size > bytes.size() || bytes[size - 1] != bytes.front()) return std::nullopt;
  const std::string_view body = bytes.substr(1, size - 2);
  bytes.remove_prefix(size);
  return body;
}

unsigned code_of(std::string_view body) { return little_endian(body.substr(0, 1)); }

bool is_text(unsigned code) { return code >= statement_token && code <= note; }

std::string in_hex(std::string_view bytes) {
  std::vector<std::string> digits;
  for (const char byte : bytes) digits.push_back(fmt::format("{:02X}", static_cast<unsigned char>(byte)));
  return joined(digits, " ");
}

/// The shortest digits that give the same number back. Empty for one that no program could hold.
std::string real_constant(float value) {
  std::array<char, 64> digits{'E'};
  if (!std::isfinite(value)) return "";
  return {digits.data(),
          std::to_chars(&digits[1], digits.data() + digits.size(), value, std::chars_format::fixed).ptr};
}

/// Empty if it is not known.
std::string value_of(unsigned code, std::string_view data) {
  const std::uint32_t number = little_endian(data);
  const bool is_long = code == long_decimal || code == long_hex || code == real || code == scientific_real;
  if (data.empty() || data.size() > (is_long ? 4 : 2)) return "";
  switch (code) {
    case decimal: return fmt::format("K{}", static_cast<std::int16_t>(number));
    case long_decimal: return fmt::format("K{}", static_cast<std::int32_t>(number));
    case hex:
    case long_hex: return fmt::format("H{:X}", number);
    case real:
    case scientific_real: return data.size() == 4 ? real_constant(std::bit_cast<float>(number)) : "";
    case buffer_word: return fmt::format("G{}", number);
    default: return device_of_code(code).empty() ? "" : device_name(code, number);
  }
}

/// The encoding of all the statements, notes and strings.
std::string encoding_of(std::string_view bytes, std::string_view code_page) {
  std::string texts;
  while (const auto body = take_token(bytes)) {
    if (code_of(*body) == end) break;
    if (is_text(code_of(*body)) && body->size() > 2) texts.append(body->substr(2)) += '\n';
  }
  try {
    // A project keeps the code page that it was made in, whoever has typed into it since.
    std::string_view rest = texts;
    if (!code_page.empty()) static_cast<void>(Converter(code_page, utf8).take(rest));
    if (!code_page.empty() && rest.empty()) return std::string(code_page);
  } catch (const Problem&) {
    // This system lacks it.
  }
  return std::string(guess_encoding(texts));
}

class TokenReader {
 public:
  TokenReader(const Source& file, std::string_view bytes, std::string_view code_page)
      : file_(file),
        rest_(bytes),
        converter_(file.encoding().empty() || file.encoding().starts_with("UTF-16")
                       ? encoding_of(bytes, code_page)
                       : file.encoding(),
                   utf8) {}

  SourcePtr read() {
    for (bool has_ended = false; !has_ended;) {
      const std::string_view before = rest_;
      const auto body = take_token(rest_);
      if (!body && rest_.empty()) refuse("the program stops before its END: the file is cut short");
      token_ = body ? before.substr(0, body->size() + 2) : before.substr(0, 8);
      if (!body)
        refuse(fmt::format("the bytes {} are no token: the file is damaged or protected", in_hex(token_)));

      const unsigned code = code_of(*body);
      if (code >= first_operand) {
        add_operand(code, body->substr(1));
      } else if (is_text(code) && body->size() >= 2) {
        add_text(code, decoded(body->substr(2)));
      } else {
        add_instruction(*body);
        has_ended = code == end;
      }
    }
    end_instruction();
    return source();
  }

 private:
  void add_instruction(std::string_view body) {
    end_instruction();
    const bool is_label = code_of(body) == label && body.size() <= 2;
    line_ = is_label ? "" : mnemonic_of_token(body);
    if (line_.empty() && !is_label) refuse_unknown();
    steps_ = body.size() < 2 ? 1 : static_cast<int>(little_endian(body.substr(1, 1)));
    is_open_ = true;
  }

  void add_operand(unsigned code, std::string_view data) {
    if (!is_open_)
      refuse(fmt::format("the operand {} belongs to no instruction: the file is damaged", in_hex(token_)));
    if (code == special_relay || code == special_register) {
      refuse(fmt::format(
          "the token {} is an SM or SD device, so this is for the Q or L family: only FX programs run",
          in_hex(token_)));
    }
    if (add_modifier(code, data)) return;
    const std::string value = code == string ? '"' + decoded(data) + '"' : value_of(code, data);
    if (value.empty() || (code == buffer_word) != prefix_.starts_with('U')) refuse_unknown();
    line_ += (line_.empty() ? "" : " ") + prefix_ + value + suffix_;
    prefix_.clear();
    suffix_.clear();
  }

  bool add_modifier(unsigned code, std::string_view data) {
    const std::uint32_t number = little_endian(data);
    if (data.size() != 1) return false;
    switch (code) {
      case digit_count: prefix_ += fmt::format("K{}", number); return true;
      case unit: prefix_ += fmt::format("U{}\\", number); return true;
      case bit_number: suffix_ += fmt::format(".{:X}", number); return number < 16;
      case index_z: suffix_ += fmt::format("Z{}", number); return true;
      case index_v: suffix_ += fmt::format("V{}", number); return true;
      default: return false;
    }
  }

  void add_text(unsigned code, const std::string& text) {
    // What follows a pointer is about that pointer.
    if (is_open_ &&
        (code == note || (code == pointer_statement_token && line_.find_first_of(decimal_digits) == 1))) {
      note_ += (note_.empty() ? "" : " ") + text;
      return;
    }
    end_instruction();
    add_line(as_comment(text));
  }

  std::string decoded(std::string_view bytes) const {
    std::string text = converter_.convert(bytes, "\uFFFD");
    for (char& c : text) c = static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    return text;
  }

  void end_instruction() {
    if (!is_open_) return;
    if (line_.empty() || !prefix_.empty() || !suffix_.empty())
      refuse("an operand is missing: the file is damaged");
    add_line(trim(note_).empty() ? line_ : line_ + ' ' + as_comment(note_));
    step_ += steps_;
    line_.clear();
    note_.clear();
    is_open_ = false;
  }

  void add_line(const std::string& line) {
    text_ += line + '\n';
    origins_.push_back(step_);
  }

  SourcePtr source() const {
    auto source = std::make_shared<Source>(file_.name(), text_, origins_, utf8);
    source->mark_origins_as_steps();
    return source;
  }

  [[noreturn]] void refuse_unknown() {
    refuse(
        fmt::format("the token {} is not known: export the program as CSV, and open that", in_hex(token_)));
  }

  /// The line shows what has been read of the instruction.
  [[noreturn]] void refuse(std::string message) {
    const std::size_t start = line_.empty() ? 0 : line_.size() + 1;
    add_line(line_ + (line_.empty() ? "?" : " ?"));
    fail_at({source(), static_cast<LineNumber>(origins_.size()), start, 1}, std::move(message));
  }

  const Source& file_;
  std::string_view rest_;
  std::string_view token_;
  Converter converter_;
  std::string text_;
  std::vector<LineNumber> origins_;
  int step_ = 0;
  /// The instruction that is being read, and what goes around its next operand.
  bool is_open_ = false;
  int steps_ = 0;
  std::string line_;
  std::string note_;
  std::string prefix_;
  std::string suffix_;
};

}  // namespace

bool are_tokens(std::string_view bytes) {
  while (const auto body = take_token(bytes)) {
    if (code_of(*body) == end) return true;
  }
  return false;
}

SourcePtr read_tokens(const Source& file, std::string_view bytes, std::string_view code_page) {
  return TokenReader(file, bytes, code_page).read();
}

}  // namespace hashigo::files
