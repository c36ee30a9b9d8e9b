#include "language/operand_resolver.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <span>

#include "instructions/hardware.hpp"
#include "language/list_reader.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using Part = OperandSyntax::Part;

bool is_index_register(const Model& model, const Part& part) {
  const Device* device = model.find_device(part.letters);
  return device != nullptr && device->kind == DeviceKind::index;
}

Address device_of(const Model& model, const Part& part) {
  // V and Z alone are V0 and Z0.
  if (part.number.empty() && is_index_register(model, part)) return model.address(part.letters, "0");
  if (part.number.empty()) return model.address(part.letters);
  // No terminal has this number, so the model would not find it.
  if (const auto none = model.address_at(model.roles.no_input);
      none && none->device->name == part.letters &&
      parse_integer(part.number, none->device->radix) == none->number) {
    return *none;
  }
  const Address address = model.address(part.letters, part.number);
  if (address.device->kind == DeviceKind::buffer && kind_of(model, address) == 0)
    throw Problem("a program for {} cannot name {}: use an instruction that reaches it, such as FROM",
                  model.name, address.name());
  if (kind_of(model, address) == 0) {
    const std::string_view name = address.device->name;
    throw Problem("a program cannot name {}: write {}{}", address.name(), name.substr(0, name.size() - 1),
                  address.number);
  }
  return address;
}

Operand device(const Model& model, const Part& part) {
  const Address address = device_of(model, part);
  return {.kind = kind_of(model, address), .text = address.name(), .address = address};
}

Operand constant(const Part& part) {
  const bool hex = part.letters == "H";
  if (part.number.empty()) throw Problem("{0} needs a number, such as {0}10", part.letters);
  const auto value = parse_integer(part.number, hex ? 16 : 10);
  if (!value) throw Problem("{}{} is too large: a constant has at most 32 bits", part.letters, part.number);
  return {.kind = hex ? kinds::hex : kinds::decimal,
          .text = hex ? fmt::format("H{:X}", *value) : fmt::format("K{}", *value),
          .value = *value};
}

Operand bit_group(const Model& model, const Part& digits, const Part& first_bit) {
  Operand group = device(model, first_bit);
  if ((group.kind & (kinds::input | kinds::coil)) == 0) {
    throw Problem("{} cannot start a bit group: use {}", group.text,
                  listed(kind_names(model, kinds::input | kinds::coil), "or"));
  }
  const auto count = parse_integer(digits.number);
  if (!count || *count < 1 || *count > 8) {
    throw Problem("K{}{} is not a bit group: a group has K1 (4 bits) to K8 (32 bits)", digits.number,
                  group.text);
  }
  group.kind = group.kind == kinds::input ? kinds::input_group : kinds::group;
  group.text = fmt::format("K{}{}", *count, group.text);
  group.group_bits = 4 * static_cast<unsigned>(*count);
  return group;
}

Operand numbered(const Model& model, const Part& part, Kinds kind, int count) {
  const auto number = parse_integer(part.number);
  if (!number || *number < 0 || *number >= count) {
    throw Problem("{0}{1} does not exist on {2}: {0} runs from {0}0 to {0}{3}", part.letters, part.number,
                  model.name, count - 1);
  }
  return {.kind = kind, .text = fmt::format("{}{}", part.letters, *number), .value = *number};
}

Operand interrupt(const Model& model, const Part& part) {
  const std::int64_t number = parse_integer(part.number).value_or(-1);
  if (InterruptPointer::from_number(model, number)) {
    return {.kind = kinds::interrupt, .text = fmt::format("I{:03}", number), .value = number};
  }
  const HardwareSpec& hardware = model.hardware;
  if (model.has_iec)
    throw Problem("{} has no interrupt pointers: write PROGRAM INT_001, and give it an event in a project",
                  model.name);
  if (hardware.timer_interrupt_masks.empty())
    throw Problem("I{} does not exist: {} has no interrupt pointers", part.number, model.name);
  const auto inputs = std::count_if(hardware.fast_inputs.begin(), hardware.fast_inputs.end(),
                                    [](const auto& one) { return one.has_interrupt(); });
  throw Problem(
      "I{} does not exist on {}: use In01 or In00 for input n up to {}, I6 to I{} and two digits for a "
      "timer, or I010 to I0{}0 for a counter",
      part.number, model.name, inputs - 1, 5 + hardware.timer_interrupt_masks.size(),
      hardware.counter_interrupt_masks.size());
}

/// Takes from `parts` all but an index register.
Operand unindexed(const Model& model, std::span<const Part>& parts) {
  const Part& first = parts.front();
  parts = parts.subspan(1);
  if (first.letters == "K" && !parts.empty() && !is_index_register(model, parts.front())) {
    const Part& first_bit = parts.front();
    parts = parts.subspan(1);
    return bit_group(model, first, first_bit);
  }
  if (first.letters == "K" || first.letters == "H") return constant(first);
  if (first.letters == "P") return numbered(model, first, kinds::pointer, model.limits.pointers);
  if (first.letters == "N") return numbered(model, first, kinds::level, model.limits.master_controls);
  if (first.letters == "I") return interrupt(model, first);
  return device(model, first);
}

/// E1.5, or with a power of ten, E1.5-3.
std::optional<Operand> float_constant(std::string_view text) {
  if (text.size() < 2 || upper(text).front() != 'E') return std::nullopt;
  std::string number = lower(text.substr(1));
  if (const auto sign = number.find_first_of("+-", 1); sign != std::string::npos && number[sign - 1] != 'e')
    number.insert(sign, "e");
  const auto value = parse_real(number);
  if (!value) return std::nullopt;
  if (!(std::abs(*value) <= std::numeric_limits<float>::max()))
    throw Problem("{} is too large for a float", text);
  std::string plain = fmt::format("E{}", static_cast<float>(*value));
  std::erase(plain, 'e');
  return Operand{.kind = kinds::decimal, .text = plain, .real = value};
}

/// U0\G10 as one part, since its letters have a digit among them.
std::optional<OperandSyntax> read_unit_operand(const Model& model, std::string_view text) {
  const auto [letters, rest] = split_device(text);
  if (letters.find_first_of(decimal_digits) == std::string_view::npos || model.unit_buffers.empty())
    return std::nullopt;
  auto syntax = read_operand(text.substr(letters.size() - 1));
  if (syntax) syntax->parts.front().letters = upper(letters);
  return syntax;
}

Operand bit_of_word(const Model& model, std::string_view text, const OperandSyntax& syntax) {
  Operand word = device(model, syntax.parts.front());
  const auto bit = syntax.suffix.size() == 1 ? parse_integer(syntax.suffix, 16) : std::nullopt;
  if (word.kind != kinds::data || syntax.parts.size() > 1)
    throw Problem("{}: only a data register with no index has bits that a dot can name", text);
  if (!bit)
    throw Problem("{0}: the bits of a word are numbered in hex, from {1}.0 to {1}.F", text, word.text);
  return {.kind = kinds::relay,
          .text = fmt::format("{}.{:X}", word.text, *bit),
          .address = word.address,
          .word_bit = static_cast<unsigned>(*bit)};
}

void refuse_foreign_spelling(const Model& model, std::string_view text, const OperandSyntax& syntax) {
  const std::string& letters = syntax.parts.front().letters;
  if (model.dialect.float_constants && (letters == "E" || (letters == "K" && !syntax.suffix.empty())))
    throw Problem("{} is not a constant: write a float like E1.5", text);
  if (letters == "E" || (letters == "K" && !syntax.suffix.empty())) {
    throw Problem(
        "{}: a list for {} takes no floating-point constants: divide two whole ones, as in DEDIV K15 K10 D0",
        text, model.name);
  }
  if (!syntax.suffix.empty()) {
    throw Problem(
        "{}: a list for {} takes nothing after a dot: to reach a word's bits, MOV it to a group such as K4M0",
        text, model.name);
  }
}

}  // namespace

Operand resolve_text(std::string_view text) {
  const std::string_view inner =
      text.size() > 2 && text.front() == '"' && text.back() == '"' ? text.substr(1, text.size() - 2) : text;
  // A sign could be read as a comparison, a comment or a gap. A quote or a last $ would undo our own quotes.
  const bool is_word = std::ranges::all_of(inner, [](unsigned char c) { return std::isalnum(c) != 0; });
  const bool can_be_quoted = inner.find('"') == std::string_view::npos && !inner.ends_with('$');
  Operand operand{.kind = kinds::text,
                  .text = is_word         ? std::string(inner)
                          : can_be_quoted ? fmt::format("\"{}\"", inner)
                                          : std::string(text)};
  if (inner.size() > sizeof operand.value ||
      std::any_of(inner.begin(), inner.end(), [](char c) { return c < ' ' || c > '~'; }))
    throw Problem("{} does not fit: write up to eight letters, digits or signs", text);
  std::memcpy(&operand.value, inner.data(), inner.size());
  return operand;
}

Operand resolve_operand(const Model& model, std::string_view text) {
  if (const auto real = model.dialect.float_constants ? float_constant(text) : std::nullopt) return *real;
  auto syntax = read_unit_operand(model, text);
  if (!syntax) syntax = read_operand(text);
  if (!syntax && parse_integer(text))
    throw Problem("a constant starts with K, or with H for hex: write K{}", text);
  if (!syntax)
    throw Problem("'{}' is not an operand: write a device such as D0, or a constant such as K10", text);
  if (model.dialect.word_bits && !syntax->suffix.empty() &&
      model.find_device(syntax->parts.front().letters) != nullptr)
    return bit_of_word(model, text, *syntax);
  refuse_foreign_spelling(model, text, *syntax);

  std::span<const Part> parts = syntax->parts;
  Operand operand = unindexed(model, parts);
  if (parts.empty()) return operand;

  const auto index_names = kind_names(model, kinds::index);
  if (index_names.empty())
    throw Problem("'{}' is not an operand: {} has no index registers", text, model.name);
  if (parts.size() > 1 || !is_index_register(model, parts.front())) {
    throw Problem("'{}' is not an operand: only one index register, {}, may follow, and it stands last", text,
                  listed(index_names, "or"));
  }
  if (operand.kind == kinds::index) throw Problem("{}: an index register cannot itself be indexed", text);
  operand.index = Index{device_of(model, parts.front()), {}};
  operand.text += operand.index->source.name();
  return operand;
}

}  // namespace hashigo
