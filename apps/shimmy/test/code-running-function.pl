# An evaluation function that runs the student's response as Perl, so that a test can run any code in a
# worker. The response is correct unless the code dies, and the feedback is the code's value or its error.
# shimmy can call the function through files, a Unix socket or stdio.
use strict;
use IO::Socket::INET; # Used by the code that the tests send.
use IO::Socket::UNIX;
use JSON::PP;

sub read_file { open my $file, '<', $_[0] or die "$!\n"; local $/; <$file> }
sub write_file { open my $file, '>', $_[0] or die "$!\n"; print {$file} $_[1]; close $file or die "$!\n"; 'written' }

sub evaluate {
    my $value = eval $_[0]{response};
    # JSON::PP writes \0 as false and \1 as true.
    return { is_correct => $@ ? \0 : \1, feedback => $@ ? $@ =~ s/\n\z//r : "$value" };
}

# Answers JSON-RPC calls, one per line. Lines that do not start a JSON object are skipped.
sub serve {
    my ($in, $out) = @_;
    $out->autoflush;
    while (my $line = <$in>) {
        next unless $line =~ /^\{/;
        my $call = decode_json $line;
        print {$out} encode_json({ id => $call->{id}, result => evaluate($call->{params}[0]) }), "\n";
    }
}

$SIG{TERM} = sub { print STDERR "stopped cleanly\n"; exit };
if ($ENV{EVAL_IO} eq 'FILE') {
    # The last two arguments are the paths of the request file and the result file.
    write_file $ARGV[-1], encode_json { result => evaluate(decode_json(read_file $ARGV[-2])->{params}) };
} elsif ($ENV{EVAL_RPC_TRANSPORT} eq 'ipc') {
    my $server = IO::Socket::UNIX->new(Local => $ENV{EVAL_RPC_IPC_ENDPOINT}, Listen => 1) or die $!;
    while (my $client = $server->accept) { serve($client, $client) }
} else {
    serve(\*STDIN, \*STDOUT);
    # Keep running after stdin closes, so that the process ends through the SIGTERM handler.
    sleep;
}
