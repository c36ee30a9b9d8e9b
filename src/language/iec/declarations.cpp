// The part of Symbols that turns declarations into types, members and initial values.

#include <algorithm>
#include <array>
#include <map>

#include "language/iec/expressions.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

using Kind = DataType::Kind;

const DataType& unknown_type() {
  static const DataType type;
  return type;
}

void check_size(std::uint64_t size, int depth) {
  if (size > most_data)
    throw Problem("this comes to {} bytes, and all variables together can have {} MB", size,
                  most_data >> 20U);
  if (depth > deepest_nesting)
    throw Problem("types lie within each other more than {} deep here", deepest_nesting);
}

/// The greatest of the steps that the names in a value have, or 0.
std::size_t last_step(const Expr& value, const std::map<std::string, std::size_t>& steps) {
  const auto found = value.kind == Expr::Kind::name ? steps.find(upper(value.token.text)) : steps.end();
  std::size_t step = found == steps.end() ? 0 : found->second;
  for (const Expr& operand : value.operands) step = std::max(step, last_step(operand, steps));
  return step;
}

/// Constants come first, since an array above them may need one. One that needs a variable, as SIZEOF does,
/// comes straight after that.
std::vector<const Declaration*> in_order_of_need(const Unit& unit) {
  const auto is_constant = [](const Declaration& one) {
    return one.is_constant && one.section == Section::local;
  };
  std::map<std::string, std::size_t> steps;
  std::multimap<std::size_t, const Declaration*> by_step;
  for (const Declaration& one : unit.variables) {
    if (is_constant(one)) continue;
    const std::size_t step = by_step.size() + 1;
    if (!one.is_external) steps[upper(one.name.text)] = step;
    by_step.emplace(step, &one);
  }
  for (const Declaration& one : unit.variables) {
    if (!is_constant(one)) continue;
    const std::size_t step = one.initial ? last_step(*one.initial, steps) : 0;
    steps[upper(one.name.text)] = step;
    by_step.emplace(step, &one);
  }
  std::vector<const Declaration*> order;
  for (const auto& [step, one] : by_step) order.push_back(one);
  return order;
}

const DataType& innermost(const DataType& type) {
  const DataType* inner = &type;
  while (inner->kind == Kind::array) inner = inner->element;
  return *inner;
}

}  // namespace

template <class Made, class Make>
const Made* Symbols::work_out(Lazy<Made>& lazy, std::string_view name, Make make) {
  if (lazy.is_in_progress) throw Problem("{} depends on itself", name);
  if (lazy.made != nullptr) return lazy.made;
  if (depth_ == deepest_nesting)
    throw Problem("declarations depend on each other more than {} deep here", deepest_nesting);
  lazy.is_in_progress = true;
  ++depth_;
  lazy.made = make();
  --depth_;
  lazy.is_in_progress = false;
  return lazy.made;
}

const Member* Symbols::global(std::string_view name) {
  const auto found = globals_.find(upper(name));
  if (found == globals_.end()) return nullptr;
  const Declaration* declaration = found->second.declaration;
  return work_out(found->second, name, [&] {
    return add_member(compiler_.variables.globals, *declaration, {declaration->source});
  });
}

const DataType* Symbols::type(std::string_view name) {
  if (const DataType* simple = elementary_type(name)) return &compiler_.values.on_model(simple);
  if (const Block* standard = block(name)) return &standard->type;
  if (const Unit* own = unit(name); own != nullptr && own->kind == Unit::Kind::block) return &frame_of(*own);
  const auto found = types_.find(upper(name));
  if (found == types_.end()) {
    const auto offered = library_types_.find(upper(name));
    return offered == library_types_.end() ? pin_type(name) : offered->second;
  }
  const Declaration& declaration = *found->second.declaration;
  return work_out(found->second, name, [&] {
    const DataType* made = &unknown_type();
    if (declaration.is_broken) return made;
    compiler_.attempt(declaration.source, declaration.name, [&] {
      const Scope scope{declaration.source};
      const DataType& plain = type_from(declaration.type, scope, std::string(declaration.name.text));
      made = &plain;
      if (!declaration.initial) return;
      if (plain.kind == Kind::block)
        throw Problem("a block takes its initial values where an instance is declared");
      // Its initial value may name its own values.
      found->second = {&declaration, made};
      DataType with_initial = plain;
      with_initial.initial.resize(plain.size);
      plain.initialise(with_initial.initial.data());
      write_initial(plain, *declaration.initial, scope, with_initial.initial.data());
      made = &compiler_.variables.types.emplace_back(std::move(with_initial));
      if (const Subrange* range = subrange(plain)) subranges_[made] = *range;
    });
    return made;
  });
}

const DataType& Symbols::frame_of(const Unit& one) {
  return *work_out(frames_[&one], one.name, [&] {
    DataType& frame = compiler_.variables.types.emplace_back(DataType{Kind::block, one.name});
    owners_[&frame] = &one;
    for (const Declaration* variable : in_order_of_need(one)) {
      if (!variable->is_external)
        add_member(frame, *variable, {variable->source, &one, Value::at(frame, nowhere)});
      else if (!globals_.contains(upper(variable->name.text)))
        compiler_.emit.report(
            {Severity::error, locate(variable->source, variable->name.text),
             fmt::format("there is no global called {}: declare it in VAR_GLOBAL", variable->name.text)});
    }
    if (computed_initials_.contains(&one))
      frame.add({std::string(started), &elementary("BOOL"), 0, Section::hidden});
    return &frame;
  });
}

const DataType& Symbols::type_from(const TypeSpec& spec, const Scope& scope, const std::string& name) {
  Expressions expressions(compiler_, scope);
  return *expressions.blame(spec.token, [&]() -> const DataType* {
    if (spec.kind == TypeSpec::Kind::array) return &array_from(spec, scope);
    if (spec.kind == TypeSpec::Kind::enumeration) return &enumeration_from(spec, scope, name);
    if (spec.kind == TypeSpec::Kind::structure || spec.kind == TypeSpec::Kind::overlay)
      return &structure_from(spec, scope, name);
    if (spec.kind == TypeSpec::Kind::pointer || spec.kind == TypeSpec::Kind::reference)
      return &pointer_from(spec, scope, name);
    if (spec.kind == TypeSpec::Kind::subrange) return &subrange_from(spec, scope);
    if (!spec.sizes.empty())
      return &compiler_.values.string_type(
          static_cast<Offset>(expressions.constant_between(spec.sizes.front(), 1, longest_string)),
          spec.token.is("WSTRING"));
    return &named_type(spec);
  });
}

const DataType& Symbols::named_type(const TypeSpec& spec) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 5> synonyms{
      {{"BIT", "BOOL"}, {"__XWORD", "DWORD"}, {"PVOID", "DWORD"}, {"__UXINT", "UDINT"}, {"__XINT", "DINT"}}};
  const DataType* found = type(spec.token.text);
  for (const auto& [word, meaning] : synonyms)
    found = found == nullptr && spec.token.is(word) ? type(meaning) : found;
  if (found == nullptr && !spec.library.text.empty())
    throw Problem("{} of the library {} is not emulated", spec.token.text, spec.library.text);
  if (found == nullptr) throw Problem("{}", explain_unknown_type(spec.token.text));
  if (found->kind == Kind::unknown) throw AlreadyReported{};
  return *found;
}

const DataType& Symbols::array_from(const TypeSpec& spec, const Scope& scope) {
  constexpr std::int64_t farthest = 1'000'000'000;
  if (spec.sizes.empty()) throw Problem("only an in-out can be an ARRAY[*]: give the bounds");
  const DataType* element = &type_from(spec.element.front(), scope, "STRUCT");
  Expressions expressions(compiler_, scope);
  for (std::size_t i = spec.sizes.size(); i-- > 0;) {
    const std::int64_t first =
        expressions.constant_between(spec.sizes[i].operands.front(), -farthest, farthest);
    const std::int64_t last =
        expressions.constant_between(spec.sizes[i].operands.back(), -farthest, farthest);
    if (last < first)
      throw Problem("the bounds {}..{} run backwards: write the lower one first", first, last);
    const std::uint64_t size = static_cast<std::uint64_t>(last - first + 1) * element->size;
    check_size(size, element->depth + 1);
    element = &compiler_.variables.types.emplace_back(
        DataType{.kind = Kind::array,
                 .name = fmt::format("ARRAY[{}..{}] OF {}", first, last, element->name),
                 .size = static_cast<Offset>(size),
                 .alignment = element->alignment,
                 .element = element,
                 .bounds = {static_cast<int>(first), static_cast<int>(last)},
                 .depth = element->depth + 1});
  }
  return *element;
}

const DataType& Symbols::enumeration_from(const TypeSpec& spec, const Scope& scope, const std::string& name) {
  const DataType& base =
      spec.element.empty() ? elementary("INT") : type_from(spec.element.front(), scope, name);
  if (base.kind != Kind::integer)
    throw Problem("an enumeration is stored as a whole number, not as {}", base.name);
  DataType& made = compiler_.variables.types.emplace_back(
      DataType{Kind::enumeration, name, base.storage, base.size, base.size});
  Expressions expressions(compiler_, scope);
  std::int64_t next = 0;
  for (const Expr& value : spec.sizes) {
    constexpr std::int64_t farthest = std::int64_t{1} << 62;
    if (!value.operands.empty())
      next = expressions.constant_between(value.operands.front(), -farthest, farthest);
    expressions.blame(value.token, [&] {
      compiler_.values.converted(compiler_.values.number(next, true), base);
      if (!made.names.emplace(upper(value.token.text), next).second)
        throw Problem("{} is in this enumeration twice", value.token.text);
    });
    if (!types_.contains(upper(name))) nameless_values_.emplace(upper(value.token.text), &made);
    if (made.initial.empty())
      made.initial.assign(reinterpret_cast<const std::uint8_t*>(&next),
                          reinterpret_cast<const std::uint8_t*>(&next) + made.size);
    ++next;
  }
  return made;
}

const Member* Symbols::add_member(DataType& owner, const Declaration& declaration, const Scope& scope) {
  Member member{std::string(declaration.name.word()), &unknown_type(), 0, declaration.section};
  if (const Member* twin = owner.find(member.name)) {
    compiler_.emit.report({Severity::error, locate(scope.source, declaration.name.text),
                           fmt::format("{} is declared twice here: choose another name", member.name)});
    return twin;
  }
  const bool is_sound = !declaration.is_broken && compiler_.attempt(scope.source, declaration.name, [&] {
    const DataType& type = member.section == Section::in_out
                               ? in_out_type(declaration, scope)
                               : type_from(declaration.type, scope, "the type of " + member.name);
    check_size(std::uint64_t{owner.size} + type.size, type.depth + 1);
    member.type = &type;
    member.is_constant = declaration.is_constant && declaration.section == Section::local;
    const bool is_kept = (declaration.is_retained || declaration.is_persistent) && !member.is_constant;
    member.is_persistent = is_kept && declaration.is_persistent;
    // Where the two words differ, only RETAIN outlasts a power cut.
    member.is_retained = is_kept && (declaration.is_retained || !compiler_.model.rules.has_persistent);
    const bool is_function = scope.unit != nullptr && scope.unit->kind == Unit::Kind::function;
    if (is_kept && (is_function || member.section == Section::in_out || member.section == Section::temporary))
      throw Problem("{} lasts for only one call, so it cannot be retained", member.name);
    if (member.section == Section::in_out && (declaration.initial || declaration.place))
      throw Problem("an in-out is the caller's variable, so it has no value or device of its own");
    const bool may_be_computed = scope.unit != nullptr && owner.kind == Kind::block && !member.is_constant &&
                                 !is_kept && member.section != Section::input && declaration.initial &&
                                 scope.unit->list.empty();
    if (may_be_computed && is_computed(*declaration.initial, scope)) {
      computed_initials_[scope.unit].push_back(&declaration);
    } else if (declaration.initial || member.is_constant) {
      std::vector<std::uint8_t> bytes(type.size);
      type.initialise(bytes.data());
      if (declaration.initial) write_initial(type, *declaration.initial, scope, bytes.data());
      member.initial = std::move(bytes);
    }
    if (declaration.place && (member.is_constant || owner.kind == Kind::structure) &&
        &owner != &compiler_.variables.globals)
      throw Problem("only a variable can be placed on a device");
    if (declaration.place) place(member, *declaration.place, scope);
    if (declaration.is_static && is_function) statics_.insert(scope.unit->name + '.' + member.name);
    if (declaration.is_static && scope.unit != nullptr && scope.unit->kind == Unit::Kind::block &&
        !member.is_placed && !member.is_constant) {
      // All the instances share it.
      member.offset = compiler_.emit.permanent(type.size);
      member.is_placed = true;
      initialise(member, compiler_.program.memory.at(member.offset));
    }
    if (member.is_constant) {
      member.offset = compiler_.emit.constant(member.initial.data(), member.initial.size());
      member.is_placed = true;
    }
    if (owner.kind == Kind::block || &owner == &compiler_.variables.globals) {
      if (!member.name.starts_with('%') && compiler_.model.has_device(member.name))
        compiler_.emit.report(
            {Severity::warning, locate(scope.source, declaration.name.text),
             fmt::format("{} is a device too: here the variable hides it, but LeadStudio may refuse the name",
                         member.name)});
    }
  });
  if (!is_sound && member.is_constant) member = {member.name, &unknown_type()};
  if (!takes_any_length(*member.type)) return &owner.add(std::move(member));
  const std::string name = owner.add(std::move(member)).name;
  for (const char* part : {"(count)", "(first)"})
    owner.add({name + part, &elementary("DINT"), 0, Section::hidden});
  return owner.find(name);
}

void Symbols::place(Member& member, const Expr& device, const Scope& scope) {
  Expressions expressions(compiler_, scope);
  expressions.blame(device.token, [&] {
    const bool is_bit_of_word =
        device.kind == Expr::Kind::member && device.token.kind == Token::Kind::integer;
    const Expr& name = is_bit_of_word ? device.operands.front() : device;
    if (name.kind != Expr::Kind::name)
      throw Problem("a variable is placed on a plain device, such as D10 or M5: its type gives its size");
    if (name.token.text.starts_with('%')) {
      place_in_image(member, name.token.text);
      return warn_of_shared_output(member, locate(scope.source, name.token.text));
    }
    const Address address = compiler_.model.address(name.token.text);
    const DataType& type = *member.type;
    const bool is_on_bits = address.type() == Type::bit;
    if ((is_on_bits || is_bit_of_word) != (innermost(type).kind == Kind::boolean) ||
        (is_bit_of_word && (is_on_bits || type.kind != Kind::boolean)))
      throw Problem(
          "{} cannot lie there: a BOOL goes on a bit, such as M0 or D0.3, and any other type on a register",
          type.name);
    const Offset each = size_of(address.type());
    if (!is_bit_of_word) address.require_room(static_cast<int>((type.size + each - 1) / each), member.name);
    if (innermost(type).kind == Kind::real) require_aligned(address, innermost(type));
    member.is_placed = true;
    member.offset = address.offset();
    if (!is_bit_of_word) return initialise(member, compiler_.program.memory.at(member.offset));

    const auto bit =
        static_cast<unsigned>(expressions.constant_between({Expr::Kind::literal, device.token}, 0, 15));
    if (member.is_retained && !address.is_latched())
      throw Problem("one bit of a register cannot be retained: use a latched register");
    member.offset += bit / 8;
    member.bit = static_cast<int>(bit % 8);
    if (!member.initial.empty())
      *compiler_.program.memory.at(member.offset) |=
          static_cast<std::uint8_t>(member.initial.front() << member.bit);
  });
}

/// OpenPLC keeps %QX0.0 and %QW0 apart, so its programs often use both.
void Symbols::warn_of_shared_output(const Member& member, const Location& location) {
  if (!compiler_.model.output_image.bytes.contains(member.offset)) return;
  for (const Member& other : outputs_) {
    const bool overlaps = Extent{other.offset, other.type->size}.overlaps({member.offset, member.type->size});
    if (!overlaps || (other.bit >= 0) == (member.bit >= 0)) continue;
    compiler_.emit.report({Severity::warning, location,
                           fmt::format("{} and {} share a byte of %Q, so writing one changes the other",
                                       member.name, other.name)});
    break;
  }
  outputs_.push_back(member);
}

/// The address gives only the start: the type may be of any size. What starts as 0 leaves its bytes to any
/// other variable that lies there.
void Symbols::place_in_image(Member& member, std::string_view address) {
  const Model& model = compiler_.model;
  const ValueRef start = ValueRef::resolve(model, address);
  const bool is_bit = start.type == Type::bit;
  if (is_bit && member.type->kind != Kind::boolean)
    throw Problem("{} cannot lie on one bit: use an address with B, W or D", member.type->name);
  if ((member.is_retained || member.is_persistent) && !model.marker_image.bytes.contains(start.offset))
    throw Problem("inputs and outputs cannot be retained: use %M");
  const Offset each = size_of(start.address.type());
  start.address.require_room(static_cast<int>((member.type->size + each - 1) / each), member.name);
  member.is_placed = true;
  member.offset = start.offset + (is_bit ? start.bits / 8 : 0);
  member.bit = is_bit ? static_cast<int>(start.bits % 8) : -1;
  std::vector<std::uint8_t> bytes(member.type->size);
  initialise(member, bytes.data());
  if (std::ranges::count(bytes, 0) == std::ssize(bytes)) return;
  std::uint8_t* at = compiler_.program.memory.at(member.offset);
  if (is_bit) bytes.front() = static_cast<std::uint8_t>(*at | (1U << member.bit));
  std::ranges::copy(bytes, at);
  model.set_terminals(compiler_.program.memory, member.offset, 0, 8 * member.type->size);
}

void Symbols::write_initial(const DataType& type, const Expr& value, const Scope& scope, std::uint8_t* at) {
  Expressions expressions(compiler_, scope);
  expressions.blame(value.token, [&] {
    if (value.kind == Expr::Kind::list) {
      if (type.kind != Kind::array) throw Problem("a list of values is for an array, not for {}", type.name);
      return write_elements(type, value, scope, at);
    }
    if (value.kind == Expr::Kind::fields) {
      for (const Expr& field : value.operands) {
        const Member& member =
            *expressions.blame(field.token, [&] { return &member_of(type, field.token.text); });
        if (member.is_placed || member.section == Section::in_out)
          throw Problem("{} takes no initial value here", member.name);
        std::uint8_t bit = 0;
        write_initial(*member.type, field.operands.front(), scope,
                      member.bit < 0 ? at + member.offset : &bit);
        if (member.bit >= 0)
          at[member.offset] =
              static_cast<std::uint8_t>((at[member.offset] & ~(1 << member.bit)) | (bit << member.bit));
      }
      return;
    }
    const Value given = expressions.evaluate(value, &type);
    if (!given.is_constant) throw Problem("an initial value must be a constant");
    if (const Subrange* range = subrange(type))
      expressions.constant_between(value, range->least, range->most);
    const Value fitted = compiler_.values.converted(given, type);
    if (fitted.type->size > type.size) throw Problem("this text is too long for {}", type.name);
    std::memset(at, 0, type.size);
    std::memcpy(at, compiler_.program.memory.at(fitted.offset), fitted.type->size);
  });
}

/// A flat list fills all the dimensions, the last fastest.
void Symbols::write_elements(const DataType& type, const Expr& list, const Scope& scope, std::uint8_t* at) {
  const DataType& element = list.operands.front().kind == Expr::Kind::list ? *type.element : innermost(type);
  Offset done = 0;
  for (const Expr& item : list.operands) {
    // A count that is a constant's name reads as a call.
    const bool repeats =
        item.kind == Expr::Kind::repeat || (item.kind == Expr::Kind::call && item.operands.size() <= 2 &&
                                            Expressions(compiler_, scope).is_declared(item.token.text));
    const std::int64_t count =
        repeats ? Expressions(compiler_, scope).constant_between(item.operands.front(), 1, most_data) : 1;
    if (done + static_cast<std::uint64_t>(count) * element.size > type.size)
      fail_at(
          locate(scope.source, item.token.text),
          fmt::format("there are more values than the {} that {} has", type.size / element.size, type.name));
    if (!repeats || item.operands.size() == 2)
      write_initial(element, repeats ? item.operands.back() : item, scope, at + done);
    for (const Offset first = done; (done += element.size) < first + count * element.size;)
      std::memcpy(at + done, at + first, element.size);
  }
}

}  // namespace hashigo::iec
