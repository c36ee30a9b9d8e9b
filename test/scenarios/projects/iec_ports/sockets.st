// The scenario sets the other pins.
VAR_GLOBAL
  Manage : ETH_Socket_Manage;
  Config : ETH_Socket_Config;
  Open : ETH_Socket_Open;
  Send : ETH_Socket_Send;
  Receive : ETH_Socket_Receive;
  Close : ETH_Socket_Close;
  Status : ETH_Socket_Status;
  Off : BOOL;
  Messages : INT;
END_VAR

PROGRAM Main
Manage(Enable := TRUE, EnableSocket := NOT Off);
Config(SocketNum := 8, RemoteIP_segment1 := 192, RemoteIP_segment2 := 168, RemoteIP_segment3 := 1);
Open(Execute := Config.Done, SocketNum := 8);
Send(SocketNum := 8, Send_Buffer_Address := %MB200);
Receive(SocketNum := 8, Receive_Buffer_Address := %MB600);
Close(SocketNum := 8);
Status(Enable := TRUE, SocketNum := 8);
IF Receive.Received THEN
  Messages := Messages + 1;
END_IF;
END_PROGRAM
