// Variables, types, and the units that a file is made of.

#include <fmt/core.h>

#include "language/iec/parser.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {

void read_file(const SourcePtr& source, bool is_list, Syntax& syntax, Diagnostics& diagnostics) {
  Parser(source, source->text(), is_list, diagnostics).file(syntax);
}

std::string global_list_of(const Source& source) {
  const std::string file = source.file_name();
  std::string_view rest = file;
  const Token first = next_token(rest);
  return first.kind == Token::Kind::name ? std::string(first.text) : "GVL";
}

void Parser::file(Syntax& syntax) {
  tally_ = syntax.tally;
  Unit& loose = syntax.loose;
  const auto note_loose = [&] {
    if (loose.source) return;
    loose.source = source_;
    loose.token = token_;
  };
  while (token_.kind != Token::Kind::end) {
    const Token start = token_;
    try {
      if (at("TYPE")) {
        type_block(syntax);
      } else if (at_section()) {
        if (!at_any({"VAR_GLOBAL", "VAR_CONFIG"})) note_loose();
        section(syntax, loose);
      } else if (at_any({"PROGRAM", "FUNCTION", "FUNCTION_BLOCK"})) {
        unit(syntax);
      } else if (at("CONFIGURATION")) {
        configuration(syntax);
      } else if (at_unit_boundary()) {
        fail(token_, fmt::format("{} closes nothing here", upper(token_.text)));
      } else if (at_any({"INTERFACE", "METHOD", "ACTION", "NAMESPACE"}) && peek().kind == Token::Kind::name) {
        const Token word = advance();
        while (token_.kind != Token::Kind::end && !advance().is("END_" + upper(word.text))) {
        }
        fail(word, fmt::format("{} is not emulated", upper(word.text)));
      } else if (is_list_) {
        note_loose();
        list(loose.list);
      } else if (!accept(";")) {
        note_loose();
        if (loose.source != source_ || !loose.list.empty()) {
          statements();
          fail(start,
               "the main program has begun in another file: put this inside PROGRAM NAME and END_PROGRAM");
        }
        for (Stmt& one : statements()) loose.code.push_back(std::move(one));
      }
    } catch (const FileError& error) {
      report(error);
      closers_.clear();
      recover(start);
    }
  }
  syntax.tally = tally_;
}

bool Parser::at_section() const {
  return at_any({"VAR", "VAR_INPUT", "VAR_OUTPUT", "VAR_IN_OUT", "VAR_TEMP", "VAR_EXTERNAL", "VAR_GLOBAL",
                 "VAR_STAT", "VAR_CONFIG"});
}

void Parser::section(Syntax& syntax, Unit& unit) {
  Declaration common{.source = source_, .is_external = at("VAR_EXTERNAL"), .is_static = at("VAR_STAT")};
  if (at("VAR_GLOBAL")) {
    // The attributes stand once, above all the sections of a list.
    const auto list = attribute("global_list");
    const Declaration* last = !list && !syntax.globals.empty() && syntax.globals.back().source == source_
                                  ? &syntax.globals.back()
                                  : nullptr;
    common.list = list ? std::string(*list) : last != nullptr ? last->list : global_list_of(*source_);
    common.is_qualified_only = attribute("qualified_only") || (last != nullptr && last->is_qualified_only);
  }
  const Token opener = advance();
  accept_specifier();
  common.section = opener.is("VAR_INPUT")    ? Section::input
                   : opener.is("VAR_OUTPUT") ? Section::output
                   : opener.is("VAR_IN_OUT") ? Section::in_out
                   : opener.is("VAR_TEMP")   ? Section::temporary
                                             : Section::local;
  while (at_any({"CONSTANT", "RETAIN", "PERSISTENT", "NON_RETAIN"})) {
    const Token word = advance();
    common.is_constant = common.is_constant || word.is("CONSTANT");
    common.is_retained = common.is_retained || word.is("RETAIN");
    common.is_persistent = common.is_persistent || word.is("PERSISTENT");
  }
  accept_specifier();
  if (opener.is("VAR_CONFIG")) {
    instance_settings(syntax);
  } else {
    declarations(opener.is("VAR_GLOBAL") ? syntax.globals : unit.variables, common, "END_VAR");
  }
  if (!accept("END_VAR")) fail(opener, fmt::format("this {} is not closed: add END_VAR", upper(opener.text)));
  accept(";");
}

void Parser::declarations(std::vector<Declaration>& list, const Declaration& common,
                          std::string_view closer) {
  while (!at(closer) && !at_unit_boundary() && !at_section() && !at("END_TYPE")) {
    if (accept(";")) continue;
    // A statement means that the closing word is missing.
    if (const Token next = peek();
        next.is(":=") || next.is("(") || (at_any({"IF", "CASE", "FOR", "WHILE"}) && !next.is(":")))
      return;
    const Token start = token_;
    const std::size_t words_before = tally_.words;
    Declaration made = common;
    std::vector<Token> names;
    try {
      if (closer == "END_TYPE") accept_specifier();
      declaration(made, names, closer == "END_TYPE");
    } catch (const FileError& error) {
      report(error);
      made.is_broken = true;
      recover(start);
    }
    // Each name gets a copy of the type and the initial value.
    const std::size_t shared =
        tally_.words - words_before - std::min(tally_.words - words_before, 2 * names.size());
    if (!names.empty()) count_words((names.size() - 1) * shared);
    count_declarations(tally_, names.size(), locate(source_, start.text));
    for (const Token& one : names) {
      made.name = one;
      list.push_back(made);
    }
  }
}

void Parser::declaration(Declaration& made, std::vector<Token>& names, bool is_type) {
  if (at("AT") && peek().kind == Token::Kind::address) {
    names.push_back(peek());
  } else {
    do {
      names.push_back(name("a name"));
    } while (accept(","));
  }
  if (accept("AT")) made.place = postfix();
  std::vector<TypeSpec> base;
  if (is_type && accept("EXTENDS")) base.push_back(type());
  expect(":", "before the type");
  made.type = type();
  if (!base.empty()) {
    if (made.type.kind != TypeSpec::Kind::structure)
      fail(made.type.token, "only a STRUCT can extend another");
    made.type.element = std::move(base);
  }
  if (at_any({"R_EDGE", "F_EDGE"}))
    fail(token_, fmt::format("{0}_EDGE is not emulated: pass the input through an {0}_TRIG",
                             upper(token_.text).front()));
  if (!made.place && accept("AT")) made.place = postfix();
  // Until VAR_CONFIG gives it an address, it is a plain variable.
  if (made.place && made.place->token.text.ends_with('*')) made.place.reset();
  if (at("REF") && at_assigning_word()) {
    advance();
    advance();
    made.initial = expression();
  } else if (accept(":=")) {
    // CODESYS 2 writes an array's values with no brackets.
    const bool is_bare = made.type.kind == TypeSpec::Kind::array && !at("[") &&
                         (token_.kind != Token::Kind::name || peek().is(",") || at_any({"TRUE", "FALSE"}));
    made.initial = is_bare ? initial_values(Token(token_)) : initial_value();
  }
  if (made.type.kind != TypeSpec::Kind::structure && made.type.kind != TypeSpec::Kind::overlay &&
      !at("END_TYPE"))
    expect(";", "to end the declaration");
}

void Parser::instance_settings(Syntax& syntax) {
  while (!at("END_VAR") && !at_unit_boundary() && !at_section()) {
    if (accept(";")) continue;
    const Token start = token_;
    try {
      count_declarations(tally_, 1, locate(source_, start.text));
      InstanceSetting setting{{}, {.source = source_}};
      while (peek().is(".")) {
        setting.path.push_back(name("a name"));
        advance();
      }
      declaration(setting.declaration, setting.path, false);
      syntax.instance_settings.push_back(std::move(setting));
    } catch (const FileError& error) {
      report(error);
      recover(start);
    }
  }
}

/// PUBLIC and the like change nothing here. Each may be a name too.
bool Parser::accept_specifier() {
  if (!at_any({"PUBLIC", "PRIVATE", "PROTECTED", "INTERNAL", "FINAL", "ABSTRACT"})) return false;
  std::string_view ahead = rest_;
  const Token next = next_token(ahead);
  if (next.kind != Token::Kind::name || (is_keyword(next) && !next.is("CONSTANT") && !next.is("RETAIN")) ||
      next_token(ahead).is(":="))
    return false;
  advance();
  return true;
}

void Parser::type_block(Syntax& syntax) {
  const Declaration common{.source = source_, .is_qualified_only = attribute("qualified_only").has_value()};
  const Token opener = advance();
  declarations(syntax.types, common, "END_TYPE");
  if (!accept("END_TYPE")) fail(opener, "this TYPE is not closed: add END_TYPE");
  accept(";");
}

void Parser::unit(Syntax& syntax) {
  const Token opener = advance();
  count_declarations(tally_, declarations_per_unit, locate(source_, opener.text));
  Unit made{opener.is("PROGRAM")    ? Unit::Kind::program
            : opener.is("FUNCTION") ? Unit::Kind::function
                                    : Unit::Kind::block,
            source_, "", opener};
  try {
    while (accept_specifier()) {
    }
    made.token = name("a name");
    made.name = made.token.text;
    if (at_any({"EXTENDS", "IMPLEMENTS"}))
      fail(token_, fmt::format("{} is not emulated", upper(token_.text)));
    // A function's result is an output of its own name.
    if (made.kind == Unit::Kind::function && accept(":")) {
      Declaration& result = made.variables.emplace_back();
      result.source = source_;
      result.name = made.token;
      result.section = Section::output;
      result.type = type();
    }
    if (is_list_ && at(";")) next_line(token_.text.data());
    accept(";");
  } catch (const FileError& error) {
    report(error);
    next_line(previous_.text.data());
  }
  while (at_section()) {
    try {
      section(syntax, made);
    } catch (const FileError& error) {
      report(error);
    }
  }
  // Those who copy from the two panes of an editor may rule a line between them.
  while (!is_list_ && at_any({"-", "="})) advance();
  if (at_list()) {
    list(made.list);
  } else {
    made.code = statements();
  }
  const std::string closer = "END_" + upper(opener.text);
  const bool was_cut_off = token_.kind == Token::Kind::end && diagnostics_.has_errors();
  // CODESYS keeps each unit by itself, and so writes no closing word.
  const bool may_stay_open = made.list.empty() && !upper(token_.text).starts_with("END_");
  if (!accept(closer) && !was_cut_off && !may_stay_open)
    diagnostics_.error(locate(source_, opener.text),
                       fmt::format("this {} is not closed: add {}", upper(opener.text), closer));
  accept(";");
  if (!made.name.empty()) syntax.units.push_back(std::move(made));
}

}  // namespace hashigo::iec
