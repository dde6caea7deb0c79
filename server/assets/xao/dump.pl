#!/usr/bin/env perl
# Writes an XAO site's config, structure and objects to one file, which `plinth import xao` reads.
#
#   perl dump.pl SITE [FILE]
#
# Run it on the old site's machine, with the Perl that runs the site. It needs XAO and core modules only, and its syntax is that of
# Perl 5.8. JSON::PP is not a core module before Perl 5.14, so the script writes its own JSON. It only reads from the database.
# Plinth's docs/migration/xao-dump.md describes the file.
use strict;
use warnings;
no warnings 'once';
use B ();
use Encode ();
use File::Basename qw(dirname);
use File::Find ();
use File::Spec ();
use File::Temp ();
use IO::Handle ();
use MIME::Base64 qw(encode_base64);
use Scalar::Util qw(blessed refaddr);

my $FORMAT = 1;
my $IDS_PER_SEARCH = 1000;
my $MAX_SAFE_INTEGER = '9007199254740991';
my $USAGE = "Usage: perl $0 SITE [FILE]\nWrites the XAO project SITE to FILE, which is SITE.jsonl by default.\n";

# JSON. Each function returns JSON text.

sub json_string {
    my ($text) = @_;
    $text =~ s/(["\\])/\\$1/g;
    # Surrogates are escaped too: MySQL's utf8 can hold an emoji as a pair of them, which a JSON reader then joins.
    $text =~ s/([^\x20-\x{2027}\x{202A}-\x{D7FF}\x{E000}-\x{10FFFD}])/ord($1) > 0xFFFF ? $1 : sprintf('\\u%04x', ord $1)/ge;
    return qq("$text");
}

sub json_array { return '[' . join(',', @_) . ']' }

# Takes pairs of a name and JSON text, and keeps their order.
sub json_object {
    my @members;
    while (my ($name, $json) = splice @_, 0, 2) { push @members, json_string($name) . ":$json" }
    return '{' . join(',', @members) . '}';
}

# Returns undef for text that is no number, and for an integer that a reader's floating point would round.
sub json_number {
    my ($sign, $whole, $rest) = $_[0] =~ /\A(-?)0*([0-9]+)((?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)\z/ or return undef;
    return undef if $rest eq '' && (length $whole <=> length $MAX_SAFE_INTEGER || $whole cmp $MAX_SAFE_INTEGER) > 0;
    return "$sign$whole$rest";
}

sub json_base64 { return '"' . encode_base64($_[0], '') . '"' }

# Perl does not know the encoding of such a string, so the importer decides.
sub is_bytes { return !utf8::is_utf8($_[0]) && $_[0] =~ /[\x80-\xFF]/ }

# A path, a pattern or a hash key must be text. It is read as UTF-8 if it is valid as that, and else as Latin-1.
sub as_text {
    my ($name) = @_;
    utf8::decode($name) if is_bytes($name);
    return $name;
}

# The config.

sub marker { return json_object('$perl' => json_string(shift), @_) }

sub is_dsn {
    my ($value) = @_;
    return defined $value && !ref $value && $value =~ m{\A(?:(?:OS|DBI):\w+:|(?:mysql|mariadb|postgres(?:ql)?)://)}i;
}

sub is_database_login {
    my ($key, $value) = @_;
    my $database = qr/(?:\A|[_.-])(?:odb|dbi?|database|mysql|sql)/i;
    return 1 if is_dsn($value) || $key =~ /$database[_.-]?(?:args|dsn|str|user(?:name)?|pass(?:word|wd)?|pwd?)\z/i;
    return is_dsn($value->[0]) if ref $value eq 'ARRAY';
    return 0 if ref $value ne 'HASH';
    my $has_password = grep { /\A(?:pass|pw)/i } keys %$value;
    return $has_password && ($key =~ /$database\z/ || exists $value->{dsn} || grep { is_dsn($_) } values %$value);
}

# $ancestors holds the addresses of the hashes and arrays that the value lies in.
sub config_value {
    my ($value, $ancestors) = @_;
    return 'null' if !defined $value;
    my $kind = ref $value;
    if (!$kind) {
        my $is_number = !(B::svref_2object(\$value)->FLAGS & B::SVf_POK);
        my $number = $is_number ? json_number($value) : undef;
        return $number if defined $number;
        return is_bytes($value) ? marker('bytes', base64 => json_base64($value)) : json_string($value);
    }
    return marker('code') if $kind eq 'CODE';
    return marker('regex', source => json_string(as_text("$value"))) if $kind eq 'Regexp';
    return marker('object', class => json_string($kind)) if blessed $value || ($kind ne 'ARRAY' && $kind ne 'HASH');
    return marker('cycle') if $ancestors->{ refaddr $value };
    local $ancestors->{ refaddr $value } = 1;
    return json_array(map { config_member('', $_, $ancestors) } @$value) if $kind eq 'ARRAY';
    return json_object(map { (as_text($_) => config_member($_, $value->{$_}, $ancestors)) } sort keys %$value);
}

sub config_member {
    my ($key, $value, $ancestors) = @_;
    return is_database_login($key, $value) ? marker('omitted') : config_value($value, $ancestors);
}

# Lists the objects, such as Web::Price, that are Perl files of these projects.
sub own_objects {
    my %names;
    for my $folder (grep { -d } map { "$XAO::Base::projectsdir/$_/objects/" } @_) {
        my $wanted = sub {
            my ($name) = File::Spec->abs2rel($_, $folder) =~ /\A(.+)\.pm\z/ or return;
            $names{ join '::', split m{/}, $name } = 1;
        };
        File::Find::find({ wanted => $wanted, no_chdir => 1, follow => 1, follow_skip => 2 }, $folder);
    }
    return sort keys %names;
}

sub site_record {
    my ($site, $config) = @_;
    my %values = map { ($_ => scalar $config->get($_)) } $config->keys;
    my $project = File::Spec->rel2abs("$XAO::Base::projectsdir/$site");
    my @templates = grep { -d } File::Spec->rel2abs("$XAO::Base::homedir/templates"), "$project/templates";
    my @objects = own_objects($site, @{ $config->get('/xao/objects/include') || [] });
    return (
        format => $FORMAT,
        name => json_string($site),
        project_folder => json_string(as_text($project)),
        template_folders => json_array(map { json_string(as_text($_)) } @templates),
        own_objects => json_array(map { json_string(as_text($_)) } @objects),
        config => config_value(\%values, {}),
    );
}

# The structure and the objects.

sub field_value {
    my ($value, $field) = @_;
    return 'null' if !defined $value;
    my $type = $field->{type};
    if ($type eq 'integer' || $type eq 'real') {
        my $number = json_number($value);
        return $number if defined $number;
        return json_string($value) if $value !~ /\A-?[0-9]+\z/;
        return $type eq 'real' ? "$value.0" : json_object(integer => json_string($value));
    }
    # XAO decodes a text field by its charset, but neither a words field nor a default.
    my $charset = $field->{charset} || 'binary';
    $value = Encode::decode($charset, $value) if $type ne 'blob' && $charset ne 'binary' && is_bytes($value);
    return json_string($value) if $type ne 'blob' && !is_bytes($value);
    utf8::encode($value) if utf8::is_utf8($value);
    return json_object(base64 => json_base64($value));
}

sub field_description {
    my ($field) = @_;
    my $given = sub { grep { defined $field->{$_} } @_ };
    return json_object(
        (map { ($_ => json_string($field->{$_})) } $given->(qw(type charset))),
        (map { ($_ => field_value($field->{$_}, { type => 'integer' })) } $given->(qw(maxlength scale))),
        (map { ($_ => field_value($field->{$_}, $field)) } $given->(qw(default minvalue maxvalue))),
        (map { ($_ => $field->{$_} ? 'true' : 'false') } qw(index unique)),
    );
}

my ($file, $out, $reading);
my $object_count = 0;

sub write_record {
    my $line = json_object(type => json_string(shift), @_) . "\n";
    utf8::encode($line);
    print {$out} $line or die "$file cannot be written: $!\n";
}

sub child_path { return $_[0] eq '/' ? "/$_[1]" : "$_[0]/$_[1]" }

# Writes the record of a list, of which $sample is a member, and those of the lists below it. Returns the shape of a member.
sub write_structure {
    my ($odb, $sample, $path, $list) = @_;
    my %described = map { ($_ => $sample->describe($_)) } $sample->keys;
    my @fields = grep { $described{$_}{type} !~ /\A(?:list|key|connector)\z/ } sort keys %described;
    write_record('list',
        path => json_string($path),
        (map { ($_ => json_string($list->{$_})) } grep { defined $list->{$_} } qw(class key key_format key_charset)),
        (map { (key_length => json_number($_)) } grep { $_ } $list->{key_length}),
        fields => json_object(map { ($_ => field_description($described{$_})) } @fields),
    );
    my %lists;
    for my $name (grep { $described{$_}{type} eq 'list' } sort keys %described) {
        $reading = child_path($path eq '/' ? $path : "$path/*", $name);
        my $member = $odb->new(objname => $described{$name}{class});
        $lists{$name} = write_structure($odb, $member, "$reading", $described{$name});
    }
    return { key => $list->{key}, fields => \@fields, described => \%described, lists => \%lists };
}

sub write_object {
    my ($object, $path, $shape) = @_;
    my @names = @{ $shape->{fields} };
    my @values = @names ? $object->get(@names) : ();
    my @fields = map { ($names[$_] => field_value($values[$_], $shape->{described}{ $names[$_] })) } 0 .. $#names;
    write_record('object', path => json_string(as_text($path)), fields => json_object(@fields));
    print STDERR "$object_count objects\r" if ++$object_count % 1000 == 0 && -t STDERR;
    for my $name (sort keys %{ $shape->{lists} }) {
        $reading = child_path($path, $name);
        write_members(scalar $object->get($name), "$reading", $shape->{lists}{$name});
    }
}

# Each search starts after the last id of the one before, so memory is bounded, and a change to the list shifts no other object.
sub write_members {
    my ($list, $path, $shape) = @_;
    my @after;
    while (1) {
        $reading = $path;
        my $ids = $list->search(@after, { orderby => [ ascend => $shape->{key} ], limit => $IDS_PER_SEARCH });
        for my $id (@$ids) {
            $reading = "$path/$id";
            write_object(scalar $list->get($id), "$path/$id", $shape);
        }
        return if @$ids < $IDS_PER_SEARCH;
        @after = ([ $shape->{key}, 'gt', $ids->[-1] ]);
    }
}

sub write_database {
    my ($odb) = @_;
    $reading = 'the database';
    # Within one transaction, InnoDB shows the whole database as it was at one moment.
    my $has_snapshot = $odb->can('transact_can') && $odb->transact_can;
    if ($has_snapshot) { $odb->transact_begin }
    else { warn "XAO has no transactions on this database. Keep the site from changing until the dump ends.\n" }
    my $is_written = eval {
        my $root = $odb->fetch('/');
        write_object($root, '/', write_structure($odb, $root, '/', {}));
        1;
    };
    my $error = $@;
    # The transaction changed nothing, so a failure to end it must not hide the first error.
    eval { $odb->transact_rollback } if $has_snapshot;
    die $error if !$is_written;
}

# The command.

sub open_site {
    my ($site) = @_;
    eval { require XAO::Base; require XAO::Web; 1 }
        or die "XAO::Web cannot be loaded. Use the Perl that runs the site, and set PERL5LIB to the folder that holds XAO. Perl said: $@";
    my $projects = $XAO::Base::projectsdir;
    if (!-d "$projects/$site/objects") {
        my $folder;
        opendir $folder, $projects or die "The folder of XAO's projects, $projects, cannot be read: $!\n";
        my @known = sort grep { !/\A\./ && -d "$projects/$_/objects" } readdir $folder;
        die qq(There is no project "$site" in $projects. Its projects are: ) . (join(', ', @known) || 'none') . ".\n";
    }
    $reading = "the config of $site";
    my $web = XAO::Web->new(sitename => $site);
    # A project's own Data:: classes load only while it is the current one.
    $web->set_current;
    return $web->config;
}

sub dump_site {
    my ($site) = @_;
    die "$file is not an ordinary file. Give the name of a file to write.\n" if -l $file || (-e $file && !-f $file);
    # File::Temp gives the file mode 600, and removes it if the script fails.
    $out = eval { File::Temp->new(TEMPLATE => 'xao-dump-XXXXXX', DIR => dirname($file)) }
        or die "$file cannot be written: $!\n";
    binmode $out;
    my $config = open_site($site);
    write_record('site', site_record($site, $config));
    my $odb = $config->can('odb') && $config->odb;
    if ($odb) { write_database($odb) }
    else { warn "The project has no XAO::FS database, so the dump holds only its config.\n" }
    undef $reading;
    write_record('end', objects => $object_count);
    ($out->flush && $out->sync && close($out) && rename($out->filename, $file)) or die "$file cannot be written: $!\n";
    $out->unlink_on_destroy(0);
}

if (grep { $_ eq '--help' || $_ eq '-h' } @ARGV) { print $USAGE; exit 0 }
if (@ARGV < 1 || @ARGV > 2 || grep { /\A(?:-|\z)/ } @ARGV) { print STDERR $USAGE; exit 2 }
# XAO's CGI module would read @ARGV as a query, and a project's code may change the working folder.
my ($site, $given_file) = splice @ARGV;
$file = File::Spec->rel2abs(defined $given_file ? $given_file : "$site.jsonl");
$SIG{$_} = sub { undef $out; print STDERR "The dump was interrupted. No file was written.\n"; exit 1 } for qw(INT TERM HUP);
# Past a limit on file size, a write then fails like any other.
$SIG{XFSZ} = 'IGNORE';

if (!eval { dump_site($site); 1 }) {
    (my $error = "$@") =~ s/\s+\z//;
    $error = "Reading $reading failed: $error" if defined $reading && index($error, "$file cannot") != 0;
    undef $out;
    print STDERR "$error\nNo file was written.\n";
    exit 1;
}
print "Wrote $object_count objects to $file. The file holds password hashes and your config's secrets, so keep it private.\n";
