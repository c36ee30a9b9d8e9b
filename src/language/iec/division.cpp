// The part of Expressions that divides, by the model's rule for a divisor of 0.

#include "language/iec/expressions.hpp"

namespace hashigo::iec {

Value Expressions::divide(const DataType& type, const Value& a, const Value& b) {
  using Division = IecRules::Division;
  const Division rule = values_.rules().division;
  const bool may_be_zero =
      !b.is_constant || as_real(ValueRef{"", b.offset, b.storage}.read(emit_.memory())) == 0;
  if (b.is_constant && may_be_zero) emit_.warn("this divides by zero");
  Value divisor = b.is_constant ? b : checked_divisor(b);
  divisor.is_constant = !may_be_zero;
  const Value result = emit_.compute(operations::division(rule, a.storage), type, a.storage, {a, divisor});
  if (!result.is_constant) abandon_if_failed(may_be_zero && rule == Division::warns);
  return result;
}

Value Expressions::checked_divisor(const Value& divisor) {
  const bool is_long = size_of(divisor.storage) == 8;
  const std::optional<Value> checked =
      is_real(divisor.storage) ? implicit_check({is_long ? "CheckDivLReal" : "CheckDivReal"}, {divisor})
      : is_long                ? implicit_check({"CheckDivLInt"}, {divisor})
                               : implicit_check({"CheckDivDInt", "CheckDivInt"}, {divisor});
  return checked ? values_.stored_as(*checked, divisor.storage) : divisor;
}

}  // namespace hashigo::iec
