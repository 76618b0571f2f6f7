function mpc = small
%SMALL  Four buses; made up.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type
mpc.bus = [
	1	3	0	0	0	0	1	1	0	135/sqrt(3)	1	1.05	0.95;
	2	1	0	0	0	0	1	1	0	135	1	1.05	0.95;
	3	1	0	0	0	0	1	1	0	135	1	1.05	0.95;
	9	1	0	0	0	0	1	1	0	135	1	1.05	0.95;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.02	0.1	0	0	0	0	0	0	1	-360	360;
	3	2	0.5	0.1	0	50	200	0	0	0	1	-360	360; % a comment; with ]
	1	3	0.01	0.1	0	90	90	0	0	0	0	-360	360;
];
mpc.bus_name = {
	'North [1]';
};
