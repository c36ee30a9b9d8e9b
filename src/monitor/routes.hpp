// What each address of the monitor gives, apart from any socket.
#pragma once

#include "monitor/api.hpp"
#include "monitor/guard.hpp"

namespace hashigo::monitor {

struct WebRequest {
  std::string_view method;
  std::string_view target;
  std::string_view body;
  Credentials credentials;
  bool wants_socket = false;
};

struct WebResponse {
  /// Empty if the connection becomes a WebSocket.
  Awaited body{};
  std::string_view type = "application/json";
  /// To be set, if it is not empty.
  std::string cookie{};
};

struct Routes {
  Api& api;
  Guard guard;
  /// A folder to take the page from; empty for the built-in one.
  std::string files;

  WebResponse respond(WebRequest request) const;
};

WebResponse error_response(unsigned status, std::string_view message);

}  // namespace hashigo::monitor
