// The part of Symbols that makes structures, unions, pointers, references and subranges.

#include <algorithm>
#include <limits>

#include "language/iec/expressions.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

constexpr std::string_view reference_prefix = "REFERENCE TO ";

bool holds_kind(const DataType& type, DataType::Kind kind, std::set<const DataType*>& seen) {
  if (!seen.insert(&type).second) return false;
  if (type.kind == DataType::Kind::array) return holds_kind(*type.element, kind, seen);
  return type.kind == kind || std::ranges::any_of(type.members, [&](const Member& one) {
           return holds_kind(*one.type, kind, seen);
         });
}

bool holds_kind(const DataType& type, DataType::Kind kind) {
  std::set<const DataType*> seen;
  return holds_kind(type, kind, seen);
}

/// Where members share bytes, one that starts as 0 must not wipe out another.
void merge_initial_values(DataType& type) {
  type.initial.assign(type.size, 0);
  for (const Member& member : type.members) {
    std::vector<std::uint8_t> bytes(member.type->size);
    initialise(member, bytes.data());
    if (std::ranges::count(bytes, 0) == std::ssize(bytes)) continue;
    if (member.bit >= 0)
      bytes.front() = static_cast<std::uint8_t>(type.initial[member.offset] | (1U << member.bit));
    std::ranges::copy(bytes, type.initial.begin() + member.offset);
  }
}

}  // namespace

bool is_reference(const DataType& type) {
  return type.kind == DataType::Kind::pointer && type.name.starts_with(reference_prefix);
}

bool takes_any_length(const DataType& type) { return type.kind == DataType::Kind::array && type.size == 0; }

void Symbols::note_pointers() {
  auto& types = compiler_.variables.types;
  if (types.empty() || types.back().kind != DataType::Kind::pointer)
    types.push_back(*pin_type("POINTER TO BYTE"));
}

const DataType& Symbols::structure_from(const TypeSpec& spec, const Scope& scope, const std::string& name) {
  const bool is_union = spec.kind == TypeSpec::Kind::overlay;
  DataType& made = compiler_.variables.types.emplace_back(DataType{DataType::Kind::structure});
  if (!spec.element.empty()) {
    const DataType& base = type_from(spec.element.front(), scope, name);
    if (base.kind != DataType::Kind::structure)
      throw Problem("{} is no structure, so none can extend it", base.name);
    made = base;
  }
  made.name = name;
  const std::vector<std::uint8_t> inherited = std::exchange(made.initial, {});
  for (const Declaration& declaration : spec.members) {
    const bool is_bit = !is_union && declaration.type.token.is("BIT") && type("BIT") == nullptr;
    if ((!is_union && !is_bit) || made.find(declaration.name.text) != nullptr) {
      add_member(made, declaration, scope);
      continue;
    }
    DataType alone{DataType::Kind::structure};
    Member member = *add_member(alone, declaration, scope);
    const bool shares_byte =
        is_bit && !made.members.empty() && made.members.back().bit >= 0 && made.members.back().bit < 7;
    if (is_bit) member.bit = shares_byte ? made.members.back().bit + 1 : 0;
    if (shares_byte) member.offset = made.members.back().offset;
    made.add(std::move(member), is_union || shares_byte);
  }
  if (is_union && holds_kind(made, DataType::Kind::block))
    throw Problem("a union cannot hold a function block");
  // Another member can put any byte in a BOOL, as a pointer can.
  if (is_union && holds_kind(made, DataType::Kind::boolean)) note_pointers();
  if (is_union || !inherited.empty() ||
      std::ranges::any_of(made.members, [](const Member& one) { return one.bit >= 0; })) {
    merge_initial_values(made);
    for (std::size_t i = 0; i < inherited.size(); ++i) made.initial[i] |= inherited[i];
  }
  return made;
}

const DataType& Symbols::pointer_from(const TypeSpec& spec, const Scope& scope, const std::string& name) {
  static const DataType not_yet_known;
  const TypeSpec& target = spec.element.front();
  if (target.kind == TypeSpec::Kind::reference || (target.token.is("BIT") && type("BIT") == nullptr))
    throw Problem("nothing can point or refer to a {}", upper(target.token.text));
  const bool may_wait = target.kind == TypeSpec::Kind::named && target.sizes.empty();
  const DataType* element = may_wait ? &not_yet_known : &type_from(target, scope, name);
  const std::string prefix(spec.kind == TypeSpec::Kind::reference ? reference_prefix : "POINTER TO ");
  DataType& pointer = compiler_.variables.types.emplace_back(
      DataType{DataType::Kind::pointer, prefix + (may_wait ? upper(target.token.text) : element->name),
               Type::u32, 4, 4, element});
  if (may_wait) pointers_.emplace_back(&pointer, &target, scope.source);
  return pointer;
}

const DataType& Symbols::subrange_from(const TypeSpec& spec, const Scope& scope) {
  using Limits = std::numeric_limits<std::int64_t>;
  const DataType& base = named_type(spec);
  if (base.kind != DataType::Kind::integer)
    throw Problem("only a whole number has a subrange, not {}", base.name);
  Expressions expressions(compiler_, scope);
  const auto bound = [&](const Expr& expr) {
    const std::int64_t number = expressions.constant_between(expr, Limits::min(), Limits::max());
    compiler_.values.converted(compiler_.values.number(number), base);
    return number;
  };
  const Subrange range{bound(spec.sizes.front().operands.front()), bound(spec.sizes.front().operands.back())};
  if (range.most < range.least)
    throw Problem("the bounds {}..{} run backwards: write the lower one first", range.least, range.most);
  DataType& made = compiler_.variables.types.emplace_back(base);
  if (range.least > 0 || range.most < 0) {
    made.initial.resize(made.size);
    std::memcpy(made.initial.data(), &range.least, made.size);
  }
  subranges_[&made] = range;
  return made;
}

const Subrange* Symbols::subrange(const DataType& type) const {
  const auto found = subranges_.find(&type);
  return found == subranges_.end() ? nullptr : &found->second;
}

const DataType& Symbols::in_out_type(const Declaration& declaration, const Scope& scope) {
  auto& types = compiler_.variables.types;
  const TypeSpec& spec = declaration.type;
  const std::string name = fmt::format("the type of {}", declaration.name.text);
  const DataType* made = nullptr;
  if (spec.kind == TypeSpec::Kind::array && spec.sizes.empty()) {
    made = &types.emplace_back(blocks::array_of(type_from(spec.element.front(), scope, name), 0));
    note_pointers();
  } else {
    made = &type_from(spec, scope, name);
  }
  if (!declaration.is_constant || made->kind == DataType::Kind::block ||
      made->kind == DataType::Kind::pointer)
    return *made;
  return **read_only_types_.insert(&types.emplace_back(*made)).first;
}

/// Whether an initial value needs a variable or one of the program's functions.
bool Symbols::is_computed(const Expr& value, const Scope& scope) {
  if (value.kind == Expr::Kind::list || value.kind == Expr::Kind::fields) return false;
  if (value.kind == Expr::Kind::call && value.token.is("SIZEOF")) return false;
  if (value.kind == Expr::Kind::call && (value.token.is("ADR") || value.token.is("REF"))) return true;
  const Member* named = nullptr;
  if (value.kind == Expr::Kind::name) {
    named = scope.variables.type->find(value.token.text);
    if (named == nullptr) named = global(value.token.text);
    if (named == nullptr && unit(value.token.text) != nullptr) return true;
  } else if (value.kind == Expr::Kind::member) {
    named = listed(value.operands.front().token.text, value.token.text);
  }
  if (named != nullptr) return !named->is_constant;
  return std::ranges::any_of(value.operands, [&](const Expr& one) { return is_computed(one, scope); });
}

}  // namespace hashigo::iec
