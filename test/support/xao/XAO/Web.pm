# A stand-in for the calls of XAO that the dump script makes. It has no call that writes, and no search without a limit.
#
# A project's objects/Config.pm returns { config, structure, data, no_transactions }. `structure` is in the form that XAO's
# build_structure takes, and `data` nests objects by list and id. A value that is a code reference is called when it is read.
use strict;
use warnings;

package XAO::Web;
my ($project, $is_current, $in_transaction, %classes);

sub new {
    my ($class, %args) = @_;
    $project = do "$XAO::Base::projectsdir/$args{sitename}/objects/Config.pm" or die $@ || $!;
    return bless {}, $class;
}
sub set_current { $is_current = 1 }
sub config { return bless {}, $project->{structure} ? 'StandIn::ConfigWithDatabase' : 'StandIn::Config' }

package StandIn::Config;
sub keys { return keys %{ $project->{config} } }

sub get {
    my $value = $project->{config};
    $value = $value && $value->{$_} for grep { length } split m{/}, $_[1];
    return $value;
}

package StandIn::ConfigWithDatabase;
our @ISA = 'StandIn::Config';
sub odb { return bless {}, 'StandIn::Database' }

package StandIn::Database;
sub transact_can { return !$project->{no_transactions} }
sub transact_begin { $in_transaction = 1 }
sub transact_rollback { $in_transaction = 0 }
sub fetch { return bless { structure => $project->{structure}, data => $project->{data} }, 'StandIn::Hash' }

sub new {
    my ($self, %args) = @_;
    die "The project is not the current one" if !$is_current;
    return StandIn::List::member($classes{ $args{objname} }, {});
}

package StandIn::Hash;
sub keys { return keys %{ $_[0]{structure} } }

sub describe {
    my ($self, $name) = @_;
    my %field = %{ $self->{structure}{$name} };
    $classes{ $field{class} } = {%field} if $field{type} eq 'list';
    delete $field{structure};
    my $is_text = $field{type} eq 'text' || $field{type} eq 'blob';
    return { (default => $is_text ? '' : '0') x ($field{type} ne 'list'), (charset => 'binary') x ($field{type} eq 'text'), %field };
}

sub get {
    my ($self, @names) = @_;
    die "A read outside the transaction" if !$in_transaction && !$project->{no_transactions};
    my @values = map {
        my ($field, $value) = ($self->{structure}{$_}, $self->{data}{$_});
        $field->{type} eq 'list' ? bless({ list => $field, members => $value || {} }, 'StandIn::List')
            : ref $value ? $value->()
            : defined $value ? (utf8::is_utf8($value) ? $value : "$value")
            : $self->describe($_)->{default};
    } @names;
    return @names == 1 ? $values[0] : @values;
}

package StandIn::List;

sub member {
    my ($list, $data) = @_;
    return bless { structure => { %{ $list->{structure} }, $list->{key} => { type => 'key' } }, data => $data }, 'StandIn::Hash';
}

sub get { return member($_[0]{list}, $_[0]{members}{ $_[1] } || die "No such object") }

sub search {
    my $options = pop;
    my ($self, $condition) = @_;
    my $key = $self->{list}{key};
    die "An unknown search" if !$options->{limit} || "@{ $options->{orderby} }" ne "ascend $key" || ($condition && "@$condition[0, 1]" ne "$key gt");
    my @ids = grep { !$condition || $_ gt $condition->[2] } sort keys %{ $self->{members} };
    return [ splice @ids, 0, $options->{limit} ];
}

1;
