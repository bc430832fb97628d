# Marks a short text against the answer, ignoring case and spacing.
# shimmy starts this script for each call. The last two arguments are the file that holds the request and the
# file to write the reply to.
use v5.16;
use warnings;
use JSON::PP;
use Unicode::Normalize 'NFC';

my $json = JSON::PP->new->utf8->canonical;

sub normalise {
    my ($text) = @_;
    die "the response and the answer must be text\n" if ref $text;
    # NFC gives each accented letter one encoding, fc folds case, and tr straightens the curly apostrophes that
    # phones type. split and join collapse white space.
    return join ' ', split ' ', NFC(fc $text) =~ tr/\x{2018}\x{2019}/'/r;
}

# Each command receives the request's params in $_[0]. JSON::PP encodes \1 as true and \0 as false.
my %commands = (
    eval => sub {
        my $correct = normalise($_[0]{response}) eq normalise($_[0]{answer});
        return { is_correct => $correct ? \1 : \0, feedback => $correct ? 'Correct.' : 'Not quite.' };
    },
    preview     => sub { return { preview => normalise($_[0]{response}) } },
    healthcheck => sub {
        my $outcome = normalise(' A  b ') eq 'a b' ? 'successes' : 'failures';
        my %report = (successes => [], failures => [], errors => [], $outcome => [{ name => 'normalise' }]);
        return { %report, tests_passed => @{ $report{failures} } ? \0 : \1 };
    },
);

my ($request_file, $reply_file) = @ARGV[-2, -1];
open my $in, '<:raw', $request_file or die "$request_file: $!\n";
# With $/ undefined, <$in> reads the whole file.
my $request = $json->decode(do { local $/; <$in> });

my $command = $commands{ $request->{command} };
# Perl's eval block catches a die and puts its message in $@. -32601 is JSON-RPC's code for an unknown method.
my $result = $command && eval { $command->($request->{params}) };
my $error = $command ? { message => $@ =~ s/\n$//r } : { code => -32601, message => 'Method not found' };
my $reply = $result ? { result => $result } : { error => $error };

open my $out, '>:raw', $reply_file or die "$reply_file: $!\n";
print {$out} $json->encode({ command => $request->{command}, %$reply });
close $out or die "$reply_file: $!\n";
