# Runs each response as code, as a function that marks programs does. The feedback is its value or error.
use strict;
use IO::Socket::INET;
use IO::Socket::UNIX;
use JSON::PP;

sub read_file { open my $file, '<', $_[0] or die "$!\n"; local $/; <$file> }
sub write_file { open my $file, '>', $_[0] or die "$!\n"; print {$file} $_[1]; close $file or die "$!\n"; 'written' }

sub result {
    my $value = eval $_[0]{response};
    return { is_correct => $@ ? \0 : \1, feedback => $@ ? $@ =~ s/\n//r : "$value" };
}

sub serve {
    my ($in, $out) = @_;
    $out->autoflush;
    while (my $line = <$in>) {
        next unless $line =~ /^\{/;
        my $call = decode_json $line;
        print {$out} encode_json({ id => $call->{id}, result => result($call->{params}[0]) }), "\n";
    }
}

$SIG{TERM} = sub { print STDERR "stopped cleanly\n"; exit };
if ($ENV{EVAL_IO} eq 'FILE') {
    write_file $ARGV[-1], encode_json { result => result(decode_json(read_file $ARGV[-2])->{params}) };
} elsif ($ENV{EVAL_RPC_TRANSPORT} eq 'ipc') {
    my $server = IO::Socket::UNIX->new(Local => $ENV{EVAL_RPC_IPC_ENDPOINT}, Listen => 1) or die $!;
    while (my $client = $server->accept) { serve($client, $client) }
} else {
    serve(\*STDIN, \*STDOUT);
    sleep;
}
