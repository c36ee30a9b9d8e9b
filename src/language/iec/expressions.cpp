// Literals and operators.

#include "language/iec/expressions.hpp"

#include <algorithm>
#include <charconv>

#include "devices/time_literal.hpp"
#include "text/iec_text.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

using Kind = DataType::Kind;
using operations::Op;

Op op_of(const Token& sign) {
  static constexpr std::array<std::pair<std::string_view, Op>, 15> ops{{
      {"AND", Op::bit_and},
      {"&", Op::bit_and},
      {"OR", Op::bit_or},
      {"XOR", Op::bit_xor},
      {"+", Op::add},
      {"-", Op::subtract},
      {"*", Op::multiply},
      {"/", Op::divide},
      {"MOD", Op::modulo},
      {"=", Op::equal},
      {"<>", Op::unequal},
      {"<", Op::less},
      {"<=", Op::less_or_equal},
      {">", Op::greater},
      {">=", Op::greater_or_equal},
  }};
  return std::find_if(ops.begin(), ops.end(), [&](const auto& entry) { return sign.is(entry.first); })
      ->second;
}

/// The low bits of its result depend only on those of its operands.
bool is_modular(Op op) { return op <= Op::multiply || (op >= Op::bit_and && op <= Op::bit_xor); }

/// 16#FFFF beside an INT is then 65535, not the bits of -1.
void take_hex_as_number(Value& a, Value& b) {
  if (!a.is_untyped && a.kind() == Kind::integer && is_signed(a.type->storage)) b.is_bits = false;
  if (!b.is_untyped && b.kind() == Kind::integer && is_signed(b.type->storage)) a.is_bits = false;
}

Value untyped(Value value) {
  value.is_untyped = true;
  return value;
}

}  // namespace

Value Expressions::evaluate(const Expr& expr, const DataType* wanted) {
  const Value value = open(expr, wanted);
  return value.is_open ? values_.loaded(value) : value;
}

Value Expressions::open(const Expr& expr, const DataType* wanted) {
  return referred(expr, value_of(expr, wanted), Access::read);
}

Value Expressions::referred(const Expr& expr, const Value& value, Access access) {
  if (expr.kind == Expr::Kind::name || expr.kind == Expr::Kind::member || expr.kind == Expr::Kind::index)
    emit_.refer(value, access, locate(scope_.source, expr.token.text), emit_.size());
  return value;
}

Value Expressions::value_of(const Expr& expr, const DataType* wanted) {
  const Value value = blame(expr.token, [&] {
    const Budget::Descent descent(compiler_.budget);
    switch (expr.kind) {
      case Expr::Kind::literal: return literal(expr.token);
      case Expr::Kind::name: return named(expr.token, wanted);
      case Expr::Kind::member: return member(expr);
      case Expr::Kind::index: return element(expr);
      case Expr::Kind::dereference: return pointed_at(expr);
      case Expr::Kind::call: return function_value(expr, wanted);
      case Expr::Kind::unary: return unary(expr, wanted);
      case Expr::Kind::binary: return binary(expr, wanted);
      case Expr::Kind::global: return global_value(expr.token);
      case Expr::Kind::assignment: return assignment(expr);
      case Expr::Kind::short_circuit: return short_circuit(expr);
      default: throw Problem("this cannot stand here: a single value is needed");
    }
  });
  if (value.kind() == Kind::unknown) throw AlreadyReported{};
  return followed(value);
}

void Expressions::condition(const Expr& expr) {
  const Value value = open(expr, nullptr);
  blame(expr.token, [&] {
    if (value.kind() != Kind::boolean && !value.is_untyped)
      throw Problem("a condition must be a BOOL, and this is {}: compare it with something",
                    described(value, emit_.memory()));
    values_.opened(values_.converted(value, type_stored_as(Type::bit)));
  });
}

Value Expressions::target(const Expr& expr, Access access) {
  return referred(expr, unreferred(expr, nullptr, access), access);
}

Value Expressions::unreferred(const Expr& expr, const DataType* wanted, Access access) {
  Value value = value_of(expr, wanted);
  if (value.is_open) value = values_.loaded(value);
  const bool has_name = expr.kind == Expr::Kind::name || expr.kind == Expr::Kind::member;
  if (access != Access::read && value.read_only != nullptr)
    blame(expr.token, [&] {
      throw Problem("{} cannot be written: {}", has_name ? expr.token.text : "this", value.read_only);
    });
  return value;
}

void Expressions::assign(const Value& to, const Expr& value) {
  const Value source = open(value, to.type);
  blame(value.token, [&] { values_.assign(to, source); });
}

std::int64_t Expressions::constant_between(const Expr& expr, std::int64_t least, std::int64_t most) {
  const Value value = evaluate(expr);
  return blame(expr.token, [&] {
    if (!value.is_constant) throw Problem("this must be a constant: declare it in VAR CONSTANT");
    const std::int64_t number = values_.whole(values_.count(value, "this"));
    if (number < least || number > most)
      throw Problem("this is {}, and it must be from {} to {}", number, least, most);
    return number;
  });
}

Value Expressions::literal(const Token& token) {
  if (token.kind == Token::Kind::name) return emit_.constant(type_stored_as(Type::bit), token.is("TRUE"));
  if (token.kind == Token::Kind::string)
    return values_.text(unescaped(token.text), token.text.front() == '"');
  if (token.kind == Token::Kind::typed) return typed_literal(token.text);
  std::string digits(token.text);
  std::erase(digits, '_');
  if (token.kind == Token::Kind::real) {
    const auto value = parse_real(digits);
    if (!value) throw Problem("{} is out of the range of an LREAL", token.text);
    return values_.real_number(*value);
  }
  const auto mark = digits.find('#');
  const std::int64_t radix =
      mark == std::string::npos ? 10 : parse_integer(digits.substr(0, mark)).value_or(0);
  if (radix != 2 && radix != 8 && radix != 10 && radix != 16)
    throw Problem("{} has no such base: use 2#, 8# or 16#", token.text);
  std::uint64_t value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data() + (mark + 1), end, value, static_cast<int>(radix));
  if (error == std::errc::result_out_of_range) throw Problem("{} has more than 64 bits", token.text);
  if (error != std::errc{} || stop != end) throw Problem("{} has a digit that its base lacks", token.text);
  return std::in_range<std::int64_t>(value) ? values_.number(static_cast<std::int64_t>(value), radix != 10)
                                            : emit_.constant(type_stored_as(Type::u64), value);
}

Value Expressions::typed_literal(std::string_view text) {
  if (const auto time = parse_time_literal(text, values_.rules().time_in_nanoseconds))
    return emit_.constant(*time->type, time->count);
  const std::string_view name = text.substr(0, text.find('#'));
  std::string_view rest = text.substr(name.size() + 1);
  const DataType* type = compiler_.symbols.type(name);
  if (type == nullptr) throw Problem("{}", compiler_.symbols.explain_unknown_type(name));
  if (type->kind == Kind::enumeration) return enumeration_value(*type, rest);
  if (rest.ends_with('\'') || rest.ends_with('"'))
    return values_.converted(literal({Token::Kind::string, rest}), *type);
  const bool is_negative = rest.starts_with('-');
  rest.remove_prefix(is_negative || rest.starts_with('+') ? 1 : 0);
  const Token token = next_token(rest);
  if (!rest.empty() || (token.kind != Token::Kind::integer && token.kind != Token::Kind::real &&
                        !token.is("TRUE") && !token.is("FALSE")))
    throw Problem("{} is no value of that type", text);
  const Value value = literal(token);
  return values_.converted(is_negative ? arithmetic(Op::subtract, values_.number(0), value, nullptr) : value,
                           *type);
}

Value Expressions::unary(const Expr& expr, const DataType* wanted) {
  const bool inverts = expr.token.is("NOT") || expr.token.is("~");
  const Value value = open(expr.operands.front(), wanted);
  if (inverts && value.kind() == Kind::boolean) {
    if (value.is_constant) return emit_.constant(*value.type, values_.whole(value) == 0);
    if (value.is_fixed()) {
      emit_.run(operations::contact(Join::load, true), {value.offset});
    } else {
      values_.opened(value);
      emit_.run(operations::invert());
    }
    return {.type = value.type, .is_open = true};
  }
  if (inverts ? value.kind() != Kind::integer : !value.type->is_number())
    throw Problem("{} cannot stand before {}", upper(expr.token.text), described(value, emit_.memory()));
  if (expr.token.is("+")) return values_.copied(value);
  if (!inverts && value.is_constant && value.storage == Type::u64 &&
      values_.whole(value) == std::numeric_limits<std::int64_t>::min())
    return values_.number(values_.whole(value));
  if (!inverts && value.kind() != Kind::real)
    return arithmetic(Op::subtract, values_.number(0), value, wanted);
  std::vector operands{value};
  if (inverts) values_.unify(operands, wanted);
  const Value plain =
      values_.stored_as(operands.front(), inverts ? operands.front().type->storage : value.storage);
  const Value result = emit_.compute(*operations::typed(inverts ? Op::complement : Op::negate, plain.storage),
                                     *plain.type, plain.storage, {plain});
  return plain.is_untyped ? untyped(result) : result;
}

Value Expressions::binary(const Expr& expr, const DataType* wanted) {
  const Expr& left = expr.operands.front();
  const Expr& right = expr.operands.back();
  const bool is_power = expr.token.is("**") || expr.token.is("EXPT");
  const Op op = is_power ? Op::divide : op_of(expr.token);
  const bool widens = values_.rules().wraps_at_target && op == Op::divide && wanted != nullptr &&
                      wanted->kind == Kind::integer && wanted->size == 8;
  const DataType* passed_on = is_modular(op) || widens ? wanted : nullptr;
  Value a = open(left, passed_on);
  const bool is_logic = op >= Op::bit_and && op <= Op::bit_xor;
  if (is_logic && a.kind() == Kind::boolean) return logic(op, a, right, wanted);
  // A function on the right may change what the left has named.
  a = right.has_call ? values_.copied(a) : a.is_open ? values_.loaded(a) : a;
  const Value b = evaluate(right, a.kind() == Kind::enumeration ? a.type : passed_on);
  if (is_power) return power(a, b);
  return op >= Op::equal ? compare(op, a, b) : arithmetic(op, a, b, wanted);
}

/// Both sides are always worked out.
Value Expressions::logic(Op op, const Value& left, const Expr& right, const DataType* wanted) {
  if (!left.is_constant) values_.opened(left);
  const Value given = open(right, wanted);
  const Value b = blame(right.token, [&] {
    if (given.kind() != Kind::boolean && !given.is_untyped)
      throw Problem("this is {}, beside a BOOL: compare it with something", described(given, emit_.memory()));
    return values_.converted(given, *left.type);
  });
  if (left.is_constant && b.is_constant)
    return emit_.compute(*operations::typed(op, Type::bit), *b.type, Type::bit, {left, b});
  if (left.is_constant) values_.opened(b);
  const Value& last = left.is_constant ? left : b;
  if (op != Op::bit_xor) return values_.opened(last, op == Op::bit_and ? Join::series : Join::parallel);
  const Value result = values_.opened(last);
  emit_.run(operations::join_blocks(op));
  return result;
}

Value Expressions::operate(Op op, const DataType& type, const Value& a, const Value& b) {
  const Form* form = operations::typed(op, a.storage);
  if (form == nullptr)
    throw Problem("this takes whole numbers, not {}", described(Value::at(type, 0), emit_.memory()));
  return op == Op::divide ? divide(type, a, b) : emit_.compute(*form, type, a.storage, {a, b});
}

void Expressions::abandon_if_failed(bool may_fail) {
  if (may_fail && abandon) return emit_.flow(Role::branch, *abandon);
  emit_.run(operations::flow(Role::assign), {nowhere});
}

Value Expressions::arithmetic(Op op, Value a, Value b, const DataType* wanted) {
  if (a.type->is_time() || b.type->is_time()) return time_arithmetic(op, a, b);
  if (op == Op::add && a.kind() == Kind::integer && b.kind() == Kind::pointer) std::swap(a, b);
  if (a.kind() == Kind::pointer && op <= Op::subtract &&
      (b.kind() == Kind::integer || (b.kind() == Kind::pointer && op == Op::subtract)))
    return pointer_arithmetic(op, a, b);
  for (const Value& one : {a, b}) {
    if (!one.type->is_number()) {
      throw Problem("this takes numbers, not {}{}", described(one, emit_.memory()),
                    one.kind() == Kind::string    ? ": join strings with CONCAT"
                    : one.kind() == Kind::boolean ? ": convert it with BOOL_TO_INT"
                                                  : "");
    }
  }
  if (a.is_untyped && b.is_untyped) {
    const Type storage = a.kind() == Kind::real || b.kind() == Kind::real ? Type::f64 : Type::i64;
    Value result =
        operate(op, type_stored_as(storage), values_.stored_as(a, storage), values_.stored_as(b, storage));
    result.is_untyped = result.is_constant;
    result.is_bits = a.is_bits || b.is_bits;
    if (!result.is_constant && wanted != nullptr &&
        (wanted->kind == Kind::integer || wanted->kind == Kind::real))
      result.type = wanted;
    return result;
  }
  const Offset size = (a.is_untyped ? b : a).type->size;
  const bool keeps_low_bits = wanted == nullptr || wanted->kind != Kind::integer
                                  ? op >= Op::bit_and && op <= Op::bit_xor
                                  : is_modular(op) && wanted->size <= size;
  if (!keeps_low_bits) take_hex_as_number(a, b);
  std::vector operands{a, b};
  values_.unify(operands, wanted);
  const DataType& type = operands.front().kind() == Kind::enumeration
                             ? type_stored_as(operands.front().type->storage)
                             : *operands.front().type;
  Type storage = operands.front().storage;
  // Of quotients, only one by -1 can overflow.
  const bool may_overflow = op <= Op::multiply || (op == Op::divide && is_signed(storage) &&
                                                   (!b.is_constant || values_.whole(b) == -1));
  // Small numbers are worked out in 32 bits, unless only their own low bits will be kept.
  if (type.kind == Kind::integer) {
    const bool is_cut = wanted != nullptr && wanted->kind == Kind::integer && wanted->size <= type.size;
    if (is_cut && is_modular(op)) storage = type.storage;
    if ((!is_cut || !is_modular(op)) && may_overflow && size_of(storage) < 4) storage = Type::i32;
  }
  if (values_.rules().wraps_at_target && may_overflow && type.kind == Kind::integer && wanted != nullptr &&
      wanted->kind == Kind::integer && wanted->size > size_of(storage))
    storage = wanted->size == 8 ? Type::i64 : Type::i32;
  const Value first = values_.stored_as(operands.front(), storage);
  return operate(op, type, first, values_.stored_as(operands.back(), storage));
}

Value Expressions::real_operand(const Value& value, const DataType*& result) {
  if (!value.type->is_number())
    throw Problem("this takes a number, not {}", described(value, emit_.memory()));
  if (result == nullptr || (!value.is_untyped && value.type->storage == Type::f64))
    result = &type_stored_as(!value.is_untyped && value.type->storage == Type::f64 ? Type::f64 : Type::f32);
  return values_.stored_as(value, Type::f64);
}

Value Expressions::power(const Value& base, const Value& exponent) {
  const DataType* type = nullptr;
  const Value a = real_operand(base, type);
  const Value b = real_operand(exponent, type);
  return function_result(emit_.compute(operations::power(), *type, Type::f64, {a, b}), {base, exponent});
}

Value Expressions::function_result(const Value& exact, const std::vector<Value>& inputs) {
  const auto is_short = [](const Value& one) { return one.kind() == Kind::real && one.storage == Type::f32; };
  const bool is_rounded = !values_.rules().functions_give_lreal && exact.type->storage == Type::f32 &&
                          std::ranges::any_of(inputs, is_short);
  return is_rounded ? values_.stored_as(exact, Type::f32) : exact;
}

void Expressions::warn_of_short_result(std::string_view function, const DataType* wanted) {
  if (!values_.rules().functions_give_lreal || wanted == nullptr || wanted->storage != Type::f32) return;
  emit_.warn(
      fmt::format("on the real controller {0} gives only an LREAL, and its compiler refuses a REAL here: "
                  "write LREAL_TO_REAL({0}(...))",
                  function));
}

Value Expressions::compare(Op op, const Value& a, const Value& b) {
  std::vector operands{a, b};
  if (op != Op::equal && op != Op::unequal) take_hex_as_number(operands.front(), operands.back());
  values_.unify(operands, nullptr);
  if (!operands.front().type->is_simple())
    throw Problem("{} cannot be compared whole: compare its parts", described(a, emit_.memory()));
  if (a.kind() == Kind::string) {
    const Value order = Value::at(type_stored_as(Type::i64), emit_.scratch(8));
    emit_.run(
        operations::on_text(operations::TextOp::compare, a.storage == Type::wide_text),
        {values_.text_argument(operands.front()), values_.text_argument(operands.back()), order.offset});
    operands = {order, values_.number(0)};
  }
  // A REAL that is still held with more digits is compared as it would be stored.
  for (Value& one : operands)
    one = one.kind() == Kind::real ? values_.stored_as(one, one.type->storage) : one;
  const Form& form = *operations::typed(op, operands.front().storage);
  const std::array arguments{operands.front().offset, operands.back().offset};
  if (operands.front().is_constant && operands.back().is_constant) {
    Notices unused;
    Cpu cpu{compiler_.model, emit_.memory(), unused};
    return emit_.constant(type_stored_as(Type::bit), form.behaviour(cpu, arguments.data()));
  }
  emit_.run(form, {arguments[0], arguments[1]});
  return {.type = &type_stored_as(Type::bit), .is_open = true};
}

}  // namespace hashigo::iec
