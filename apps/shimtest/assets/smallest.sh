# The cheapest function there can be on files, so that nearly all the time is the shim's.
read -r request <"$1"
case $request in *'"response":"right"'*) mark=true ;; *) mark=false ;; esac
printf '{"command":"eval","result":{"is_correct":%s}}' $mark >"$2"
