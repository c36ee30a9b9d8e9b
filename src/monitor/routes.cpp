#include "monitor/routes.hpp"

#include <filesystem>

#include "text/embedded_file.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::string_view api_prefix = "/api/";
constexpr std::string_view plain_text = "text/plain; charset=utf-8";

std::string decoded(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view digits = text.substr(i + 1, 2);
    const auto code =
        text[i] == '%' && digits.size() == 2 ? read_hex(Bytes(digits.begin(), digits.end())) : std::nullopt;
    plain += code ? static_cast<char>(*code) : text[i] == '+' ? ' ' : text[i];
    i += code ? 2U : 0U;
  }
  return plain;
}

Query query_of(std::string_view text) {
  Query query;
  for (const std::string_view part : split(text, "&")) {
    const std::size_t equals = std::min(part.find('='), part.size());
    query[decoded(part.substr(0, equals))] = decoded(part.substr(std::min(equals + 1, part.size())));
  }
  return query;
}

std::string_view type_of(std::string_view name) {
  return name.ends_with(".html")  ? "text/html; charset=utf-8"
         : name.ends_with(".css") ? "text/css; charset=utf-8"
         : name.ends_with(".js")  ? "text/javascript; charset=utf-8"
         : name.ends_with(".svg") ? "image/svg+xml"
                                  : plain_text;
}

/// A request only ever chooses among names that are listed, so it cannot lead elsewhere.
std::optional<std::string> file_called(std::string_view name, const std::string& folder) {
  std::error_code ignored;
  if (!folder.empty()) {
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
      if (entry.path().filename() == name && type_of(name) != plain_text)
        return read_bytes(entry.path().string());
    }
  }
  for (const auto files : {page_files(), ladder_files()}) {
    for (const EmbeddedFile& file : files) {
      if (file.name == name) return std::string(file.text);
    }
  }
  return std::nullopt;
}

}  // namespace

WebResponse error_response(unsigned status, std::string_view message) {
  return {at_once(fmt::format("{{\"error\":{}}}", json_quoted(message)), status)};
}

WebResponse Routes::respond(WebRequest request) const {
  const std::size_t mark = std::min(request.target.find('?'), request.target.size());
  const std::string_view path = request.target.substr(0, mark);
  Query query = query_of(request.target.substr(std::min(mark + 1, request.target.size())));
  const auto token = query.extract("token");
  if (token) request.credentials.token_in_query = token.mapped();
  const bool is_api = path.starts_with(api_prefix);
  const bool only_looks = request.method == "GET" || request.method == "HEAD";
  try {
    guard.check(request.credentials);
    if (!only_looks && !(is_api && request.method == "POST"))
      throw Refusal(405, "use GET, or for a command POST");
    if (path == "/api/socket") {
      if (!request.wants_socket) throw Refusal(400, "this address is for a WebSocket");
      return {};
    }
    if (is_api) {
      if (!only_looks && !query.empty())
        throw Refusal(400, "with POST, the arguments go in the body, as JSON");
      const std::string_view command = path.substr(api_prefix.size());
      return {only_looks ? api.get(command, query) : api.post(command, request.body)};
    }
    const std::string_view name = path == "/" || path.empty() ? "index.html" : path.substr(1);
    auto text = file_called(name, files);
    if (!text) throw Refusal(404, "there is no such page");
    WebResponse page{.type = type_of(name)};
    page.body = at_once(std::move(*text));
    if (token && !guard.token.empty())
      page.cookie = fmt::format("{}={}; Path=/; HttpOnly; SameSite=Strict", guard.cookie_name, guard.token);
    return page;
  } catch (const Refusal& refusal) {
    return is_api ? error_response(refusal.code(), refusal.what())
                  : WebResponse{at_once(refusal.what(), refusal.code()), plain_text};
  }
}

}  // namespace hashigo::monitor
