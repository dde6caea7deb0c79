# For each line of input: decodes a JPEG, draws the shapes on it, encodes it, and prints its length.
# A line that is not empty names a file to keep it in.
use strict;
use warnings;
use Imager;
use JSON::PP;

sub slurp { open my $file, '<:raw', shift or die $!; local $/; return <$file> }
my $photo  = slurp($ARGV[0]);
my $shapes = decode_json(slurp($ARGV[1]));
$| = 1;

while (my $keep = <STDIN>) {
  chomp $keep;
  my $image = Imager->new(data => $photo) or die Imager->errstr;
  for my $shape (@$shapes) {
    my ($kind, $color, $x, $y, $w, $h) = @$shape{qw(kind color x y w h)};
    if    ($kind eq 'line')   { $image->line(color => $color, x1 => $x, y1 => $y, x2 => $x + $w, y2 => $y + $h, aa => 1) }
    elsif ($kind eq 'box')    { $image->box(color => $color, box => [$x, $y, $x + $w - 1, $y + $h - 1], filled => 1) }
    elsif ($kind eq 'circle') { $image->circle(color => $color, x => $x, y => $y, r => $w / 2, aa => 1) }
    else { $image->polygon(color => $color, points => [[$x, $y], [$x + $w, $y + $h / 2], [$x + $w / 2, $y + $h]]) }
  }
  $image->write(data => \my $jpeg, type => 'jpeg', jpegquality => 80) or die $image->errstr;
  $image->write(file => $keep, jpegquality => 80) if $keep;
  print length($jpeg), "\n";
}
