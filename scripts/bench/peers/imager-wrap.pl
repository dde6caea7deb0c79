# For each line of input: wraps it without drawing, and prints the height of the result.
use strict;
use warnings;
use Imager;
use Imager::Font::Wrap;

my ($file, $size, $width) = @ARGV;
my $font = Imager::Font->new(file => $file, size => $size) or die Imager->errstr;
$| = 1;

while (my $text = <STDIN>) {
  chomp $text;
  my @box = Imager::Font::Wrap->wrap_text(string => $text, font => $font, width => $width, image => undef)
    or die Imager->errstr;
  print "$box[3]\n";
}
