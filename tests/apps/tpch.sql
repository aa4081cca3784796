-- The filters and Q22's subquery, for tpch_corpus.sh. Each row starts with its query's number.
create table lineitem (l_orderkey, l_partkey, l_suppkey, l_linenumber, l_quantity int,
    l_extendedprice, l_discount, l_tax, l_returnflag, l_linestatus, l_shipdate, l_commitdate,
    l_receiptdate, l_shipinstruct, l_shipmode, l_comment);
create table orders (o_orderkey, o_custkey, o_orderstatus, o_totalprice, o_orderdate,
    o_orderpriority, o_clerk, o_shippriority, o_comment);
create table part (p_partkey, p_name, p_mfgr, p_brand, p_type, p_size int, p_container,
    p_retailprice, p_comment);
create table customer (c_custkey, c_name, c_address, nationkey, c_phone, c_acctbal text,
    c_mktsegment, c_comment);
create table supplier (s_suppkey, s_name, s_address, nationkey, s_phone, s_acctbal, s_comment);
create table nation (nationkey, n_name, regionkey, n_comment);
create table region (regionkey, r_name, r_comment);
.separator |
.import lineitem lineitem
.import orders orders
.import part part
.import customer customer
.import supplier supplier
.import nation nation
.import region region
create view customers as select * from customer natural join nation natural join region;
create view suppliers as select * from supplier natural join nation natural join region;

select 2, 'part', count(*) from part where p_size = 15 and p_type like '%BRASS';
select 2, 'supplier', count(*) from suppliers where r_name = 'EUROPE';
select 3, 'lineitem', count(*) from lineitem where l_shipdate > '1995-03-15';
select 3, 'orders', count(*) from orders where o_orderdate < '1995-03-15';
select 3, 'customer', count(*) from customer where c_mktsegment = 'BUILDING';
select 4, 'lineitem', count(*) from lineitem where l_commitdate < l_receiptdate;
select 4, 'orders', count(*) from orders
    where o_orderdate >= '1993-07-01' and o_orderdate < date('1993-07-01', '+3 months');
select 5, 'orders', count(*) from orders where o_orderdate like '1994-%';
select 5, 'customer', count(*) from customers where r_name = 'ASIA';
select 5, 'supplier', count(*) from suppliers where r_name = 'ASIA';
select 7, 'lineitem', count(*) from lineitem where l_shipdate glob '199[56]-*';
select 7, 'customer', count(*) from customers where n_name in ('FRANCE', 'GERMANY');
select 7, 'supplier', count(*) from suppliers where n_name in ('FRANCE', 'GERMANY');
select 8, 'orders', count(*) from orders where o_orderdate glob '199[56]-*';
select 8, 'part', count(*) from part where p_type = 'ECONOMY ANODIZED STEEL';
select 8, 'customer', count(*) from customers where r_name = 'AMERICA';
select 10, 'lineitem', count(*) from lineitem where l_returnflag = 'R';
select 10, 'orders', count(*) from orders
    where o_orderdate >= '1993-10-01' and o_orderdate < date('1993-10-01', '+3 months');
select 11, 'supplier', count(*) from suppliers where n_name = 'GERMANY';
select 12, 'lineitem', count(*) from lineitem
    where l_shipmode in ('MAIL', 'SHIP') and l_shipdate < l_commitdate
    and l_commitdate < l_receiptdate and l_receiptdate like '1994-%';
select 14, 'lineitem', count(*) from lineitem where l_shipdate like '1995-09-%';
select 15, 'lineitem', count(*) from lineitem where l_shipdate glob '1996-0[123]-*';
select 16, 'part', count(*) from part
    where p_brand <> 'Brand#45' and p_type not like 'MEDIUM POLISHED%'
    and p_size in (49, 14, 23, 45, 19, 3, 36, 9);
select 17, 'part', count(*) from part where p_brand = 'Brand#23' and p_container = 'MED BOX';
select 19, 'lineitem', count(*) from lineitem
    where l_quantity between 1 and 30 and l_shipmode in ('AIR', 'AIR REG')
    and l_shipinstruct = 'DELIVER IN PERSON';
select 19, 'part', count(*) from part where p_size >= 1 and case p_brand
    when 'Brand#12' then p_size <= 5 and p_container in ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG')
    when 'Brand#23' then p_size <= 10 and p_container in ('MED BAG', 'MED BOX', 'MED PKG', 'MED PACK')
    when 'Brand#34' then p_size <= 15 and p_container in ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG')
    end;
select 20, 'lineitem', count(*) from lineitem where l_shipdate like '1994-%';
select 21, 'lineitem', count(*) from lineitem where l_receiptdate > l_commitdate;
select 21, 'orders', count(*) from orders where o_orderstatus = 'F';
select 21, 'supplier', count(*) from suppliers where n_name = 'SAUDI ARABIA';

-- In whole millionths, rounded half up.
select 22, printf('%d.%06d', mean / 1000000, mean % 1000000) from (
    select (sum(cents) * 20000 + count(*)) / (2 * count(*)) as mean
    from (select c_phone, cast(replace(c_acctbal, '.', '') as int) as cents from customer)
    where cents > 0 and substr(c_phone, 1, 2) in ('13', '31', '23', '29', '30', '18', '17'));
