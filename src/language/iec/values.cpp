// Loading and storing.

#include "language/iec/values.hpp"

#include "devices/time_literal.hpp"
#include "text/iec_text.hpp"
#include "text/problem.hpp"

namespace hashigo::iec {

namespace {

using Kind = DataType::Kind;

}  // namespace

const DataType& elementary(std::string_view name) { return *elementary_type(name); }

std::string described(const Value& value, const Memory& memory) {
  if (value.is_untyped) {
    const ValueRef number{"", value.offset, value.storage};
    return "the number " + number.format(number.read(memory));
  }
  const std::string& name = value.type->name;
  return (name.find_first_of("AEIOaeio") == 0 || name == "LREAL" || name == "LINT" ? "an " : "a ") + name;
}

const DataType& Values::on_model(const DataType* type) const {
  const bool is_time = type->kind == Kind::duration && type->storage == Type::u32;
  return is_time && rules().time_in_nanoseconds ? fine_time_type() : *type;
}

Value Values::number(std::int64_t value, bool is_bits) {
  Value made = emit_.constant(type_stored_as(Type::i64), value);
  made.is_untyped = true;
  made.is_bits = is_bits;
  return made;
}

Value Values::real_number(double value) {
  Value made = emit_.constant(type_stored_as(Type::f64), value);
  made.is_untyped = true;
  return made;
}

const DataType& Values::string_type(Offset length, bool is_wide) {
  const DataType*& type = string_types_[{length, is_wide}];
  if (type == nullptr) type = &variables_.types.emplace_back(DataType::string(length, is_wide));
  return *type;
}

const DataType& Values::characters_of(const DataType& string) {
  const DataType*& type = character_arrays_[&string];
  if (type == nullptr)
    type = &variables_.types.emplace_back(DataType::array(
        elementary(string.storage == Type::text ? "BYTE" : "WORD"), {0, static_cast<int>(string.length())}));
  return *type;
}

Value Values::text(const std::string& characters, bool is_wide) {
  const std::u16string wide = is_wide ? wide_units(characters) : u"";
  const std::size_t length = is_wide ? wide.size() : characters.size();
  if (length > longest_string) throw Problem("a string can have at most {} characters", longest_string);
  const DataType& type = string_type(static_cast<Offset>(length), is_wide);
  Value made = Value::at(
      type, emit_.constant(is_wide ? static_cast<const void*>(wide.c_str()) : characters.c_str(), type.size));
  made.is_constant = true;
  return made;
}

Value Values::new_text(Offset length, bool is_wide) {
  const DataType& type = string_type(std::min(length, longest_string), is_wide);
  return Value::at(type, emit_.scratch(type.size));
}

Offset Values::text_argument(const Value& string) {
  const operations::TextRef place{loaded(string).offset, string.type->length()};
  return emit_.constant(&place, sizeof place);
}

std::int64_t Values::whole(const Value& constant) {
  return emit_.memory().get<std::int64_t>(stored_as(constant, Type::i64).offset);
}

void Values::copy(const Value& from, const Value& to, Offset size) {
  if (from.base == 0 && to.base == 0 && from.kind() != Kind::string && from.type->is_simple())
    return emit_.run(operations::conversion(from.storage, from.storage), {from.offset, to.offset});
  emit_.run(operations::copy(size), {from.base, from.offset, to.base, to.offset, size});
}

Value Values::loaded(const Value& value) {
  if (value.is_fixed()) return value;
  if (value.bit < 0 && !value.is_open) return copied(value);
  opened(value);
  const Value bit = Value::at(*value.type, emit_.scratch(1));
  emit_.run(operations::flow(Role::assign), {bit.offset});
  return bit;
}

Value Values::copied(const Value& value) {
  if (value.is_constant) return value;
  if (value.is_open || value.bit >= 0) return loaded(value);
  if (value.kind() == Kind::string && value.base != 0) {
    const Value near = Value::at(*value.type, emit_.scratch(value.type->size));
    emit_.run(operations::fetch_text(value.storage == Type::wide_text),
              {value.base, value.offset, variables_.area.offset, variables_.area.end(), text_argument(near)});
    return near;
  }
  const Offset size =
      value.kind() == Kind::string || !value.type->is_simple() ? value.type->size : size_of(value.storage);
  const Value own{value.type, emit_.scratch(size), value.storage};
  copy(value, own, size);
  return own;
}

bool Values::is_whole_byte(const Value& value) const {
  return value.bit == Value::loose && emit_.program().model->has_images();
}

Value Values::opened(const Value& value, Join join) {
  if (value.bit >= 0) {
    const Value byte{&type_stored_as(Type::u8), value.offset, Type::u8, value.base};
    if (is_whole_byte(value)) {
      emit_.run(*operations::typed(operations::Op::unequal, Type::u8),
                {loaded(byte).offset, stored_as(number(0), Type::u8).offset});
    } else {
      emit_.run(operations::test_bit(), {loaded(byte).offset, static_cast<Offset>(value.bit % Value::loose)});
    }
  } else if (!value.is_open) {
    emit_.run(operations::contact(std::exchange(join, Join::load), false), {loaded(value).offset});
  }
  if (join != Join::load)
    emit_.run(
        operations::join_blocks(join == Join::series ? operations::Op::bit_and : operations::Op::bit_or));
  return {.type = value.type, .is_open = true};
}

Value Values::stored_as(const Value& value, Type storage) {
  const Value source = loaded(value);
  if (source.storage == storage) return source;
  // The low bytes come first, so a whole number is narrowed by looking at less of it.
  if (!is_real(storage) && !is_real(source.storage) && size_of(storage) <= size_of(source.storage) &&
      !source.is_constant)
    return {source.type, source.offset, storage};
  return emit_.compute(operations::conversion(source.storage, storage), *source.type, storage, {source});
}

Value Values::count(const Value& value, std::string_view what) {
  if (!value.type->is_whole())
    throw Problem("{} must be a whole number, not {}", what, described(value, emit_.memory()));
  return stored_as(value, Type::i64);
}

Value Values::address_of(const Value& variable, const DataType& type) {
  const Value offset = emit_.constant(type, variable.offset);
  if (variable.base == 0) return offset;
  return emit_.compute(*operations::typed(operations::Op::add, Type::u32), type, Type::u32,
                       {Value::at(type, variable.base), offset});
}

void Values::assign_text(const Value& target, const Value& source) {
  const DataType& type = *target.type;
  const bool is_wide = type.storage == Type::wide_text;
  if (source.is_constant && source.type->length() > type.length())
    emit_.warn(
        fmt::format("this text is cut to the {} bytes of its target", type.size - size_of(type.storage)));
  const Offset text = text_argument(source);
  if (target.base == 0)
    return emit_.run(operations::on_text(operations::TextOp::assign, is_wide), {text, text_argument(target)});
  emit_.run(operations::put_text(is_wide),
            {target.base, target.offset, variables_.area.offset, variables_.area.end(), text, type.length()});
}

void Values::assign(const Value& target, const Value& value) {
  const DataType& type = *target.type;
  const Value source = converted(value, type);
  if (type.kind == Kind::string) {
    assign_text(target, source);
  } else if (is_whole_byte(target)) {
    const DataType& byte = type_stored_as(Type::u8);
    copy(Value::at(byte, loaded(source).offset), {&byte, target.offset, Type::u8, target.base}, 1);
  } else if (target.bit >= 0) {
    const Value bit = loaded(source);
    const Value byte{&type_stored_as(Type::u8), target.offset, Type::u8, target.base};
    const Value near = loaded(byte);
    emit_.run(operations::put_bit(),
              {near.offset, static_cast<Offset>(target.bit % Value::loose), bit.offset});
    if (target.base != 0) copy(near, byte, 1);
  } else if (type.kind == Kind::boolean && target.base == 0) {
    opened(source);
    emit_.run(operations::flow(Role::assign), {target.offset});
  } else {
    const Value plain = source.base != 0 && source.bit < 0 ? source : loaded(source);
    const bool is_whole_result = target.base == 0 && plain.base == 0 && type.is_simple();
    if (!is_whole_result || !emit_.redirect(plain, {target.offset, type.size}))
      copy(plain, target, type.size);
  }
}

}  // namespace hashigo::iec
