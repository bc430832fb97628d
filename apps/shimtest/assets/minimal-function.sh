# A minimal function for the file interface. It starts so quickly that the benchmark mostly measures the shim.
read -r request <"$1"
case $request in *'"response":"right"'*) mark=true ;; *) mark=false ;; esac
printf '{"command":"eval","result":{"is_correct":%s}}' $mark >"$2"
