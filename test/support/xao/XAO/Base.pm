# Names the folders of the stand-in for XAO, which Web.pm describes.
package XAO::Base;
use strict;
use warnings;

our $homedir = $ENV{STAND_IN_HOME};
our $projectsdir = "$homedir/projects";

1;
