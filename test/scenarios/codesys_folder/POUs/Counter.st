FUNCTION_BLOCK Counter
Runs := GVL.Runs + 2;
